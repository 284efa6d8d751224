#pragma once

#include "presolve/chordal/clique_tree.hpp"

namespace saddle::internal::chordal {

/// Packs into `whole` the positive definite matrix of greatest determinant that has the given
/// entries in each clique (Grone, Johnson, Sá and Wolkowicz, Linear Algebra Appl. 58, 1984).
///
/// `parts` packs one matrix for each clique in turn. Where two overlap, the parent's entries count.
/// If a clique is then not definite, its diagonal is raised until it is.
void complete(const CliqueTree& tree, ConstVectorView parts, VectorView whole, int threads);

}  // namespace saddle::internal::chordal
