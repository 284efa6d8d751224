// Separable problems beside the same problems as one QuadraticProgram, to solve centrally.
#pragma once

#include "saddle/quadratic_program.hpp"
#include "saddle/separable.hpp"

namespace saddle::testing {

template <class Problem>
struct Twins {
  Problem separable;
  QuadraticProgram central;  ///< has the same x, and the same objective
};

/// Quadratic blocks and a box for g. With `partial`, each block sees only some variables. For
/// the seeds 1, 5, 9, … the box is known only by its projection, and so does not act by entry.
Twins<ConsensusProblem> quadratic_consensus(int seed, Index blocks, Index size, bool partial);

enum class Total { fixed, bounded };

/// Quadratics on boxes, whose total is fixed or bounded. With `rows` = 0 each Aᵢ is the identity.
Twins<SharingProblem> quadratic_sharing(int seed, Index blocks, Index size, Index rows,
                                        Total total);

}  // namespace saddle::testing
