// How a matrix is to be factored. The choice goes by operation counts alone, so it is repeatable.
#pragma once

#include "linalg/factorization.hpp"
#include "linalg/fringe/fringe.hpp"

namespace saddle::internal {

struct FactorPlan {
  EliminationTree tree;
  FringeLevels fringe;  ///< empty if there is none
  FactorSummary summary;
};

/// As `analyze`, but nothing of the factor's size is allocated. The rows in `border` go last.
[[nodiscard]] FactorPlan plan_factorization(const SparseMatrix& upper, const Signs& signs,
                                            int expected_factorizations, const Context& context,
                                            const std::vector<int>& border);

}  // namespace saddle::internal
