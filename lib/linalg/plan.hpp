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

/// Chooses the form, ordering and factorizer for a matrix, as the context's options allow. Nothing
/// of the factor's size is allocated.
///
/// `upper` is a compressed, sorted upper triangle with its whole diagonal; only its pattern is
/// read. The choice may take longer the more factorizations are expected to repay it. The rows in
/// `border` go last.
[[nodiscard]] FactorPlan plan_factorization(const SparseMatrix& upper, const Signs& signs,
                                            int expected_factorizations, const Context& context,
                                            const std::vector<int>& border);

class Team;

/// Lays the factor out, for the matrix that was planned for. The border is left to a Schur
/// complement. In a team the matrix and each right side are sums over the members, and all get the
/// shared unknowns.
[[nodiscard]] std::unique_ptr<Factorization> make_factorization(const FactorPlan& plan,
                                                                const SparseMatrix& upper,
                                                                const Signs& signs,
                                                                Context& context, Team& team);

}  // namespace saddle::internal
