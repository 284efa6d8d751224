#pragma once

#include "linalg/factorization.hpp"
#include "linalg/ordering/ordering.hpp"

namespace saddle::internal {

/// LDLᵀ a column at a time, for factors too sparse to have dense blocks.
[[nodiscard]] std::unique_ptr<Factorization> make_scalar_ldlt(const SparseMatrix& upper,
                                                              const Signs& signs,
                                                              const EliminationTree& tree,
                                                              const Context& context);

}  // namespace saddle::internal
