#pragma once

#include "core/separable/team.hpp"
#include "linalg/factorization.hpp"
#include "linalg/ordering/ordering.hpp"

namespace saddle::internal {

/// Left-looking supernodal LDLᵀ (Ng and Peyton, SIAM J. Sci. Comput. 14, 1993), in parallel.
///
/// Threads take whole subtrees, then single panels. A panel takes its updates in a fixed order,
/// waiting for each source in turn. So the panels of one large front form a pipeline with no
/// barrier, and the bits do not depend on who computed what.
///
/// The tree's border only gathers its updates, and is summed over the team.
[[nodiscard]] std::unique_ptr<Factorization> make_supernodal_ldlt(const SparseMatrix& upper,
                                                                  const Signs& signs,
                                                                  const EliminationTree& tree,
                                                                  const Context& context,
                                                                  Team& team = Team::alone());

}  // namespace saddle::internal
