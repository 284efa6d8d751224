#pragma once

#include <vector>

#include "core/conic_form.hpp"
#include "interior_point/conic/slack_form.hpp"

namespace saddle::internal::conic {

/// Which constraints the Newton system folds into the variables' block, as CᵀMC.
///
/// Folding joins all the variables of a constraint, so it suits those with few. A semidefinite cone
/// makes a dense block either way, and takes the smaller: over its variables if it is folded, as
/// for a linear matrix inequality; or, as for a matrix variable, over the constraints on the
/// variables that it owns.
struct Folding {
  /// At is the transpose of `form.A`, or has its pattern.
  Folding(const ConicForm& form, const SparseMatrix& At);

  std::vector<bool> linear_rows;
  std::vector<bool> bounds;
  std::vector<bool> cones;
  std::vector<OwnedVariable> owned;  ///< by rows of A
  std::vector<Index> block_sizes;    ///< the unknowns of each semidefinite cone's dense block
};

}  // namespace saddle::internal::conic
