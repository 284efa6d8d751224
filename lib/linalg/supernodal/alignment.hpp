#pragma once

#include "linalg/supernodal/amalgamation.hpp"

namespace saddle::internal {

/// Reorders the pivots within each wide supernode, so that the rows of an update to it are mostly
/// consecutive, and can be subtracted a vector at a time. The factor's fill stays the same (after
/// Jacquelin, Ng and Peyton, SIAM Workshop on Combinatorial Scientific Computing, 2018).
void align_rows(const SparseMatrix& upper, const EliminationTree& tree, Supernodes& supernodes);

}  // namespace saddle::internal
