#pragma once

#include "linalg/factorization.hpp"
#include "linalg/ordering/ordering.hpp"

namespace saddle::internal {

/// CHOLMOD's simplicial LDLᵀ, or its supernodal Cholesky, which refuses mixed signs.
///
/// CHOLMOD cannot replace a pivot. A bad one is counted as replaced all the same; after a
/// breakdown, solves give NaN.
[[nodiscard]] std::unique_ptr<Factorization> make_cholmod_factorization(const SparseMatrix& upper,
                                                                        const Signs& signs,
                                                                        const EliminationTree& tree,
                                                                        bool supernodal,
                                                                        const Context& context);

}  // namespace saddle::internal
