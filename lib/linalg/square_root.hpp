#pragma once

#include <optional>

#include "saddle/types.hpp"

namespace saddle::internal {

/// A sparse R with RᵀR = P, for a full symmetric P; nothing if P is not positive semidefinite. R
/// has as many rows as P has rank, where rounding lets that be seen.
[[nodiscard]] std::optional<SparseMatrix> square_root(const SparseMatrix& P);

}  // namespace saddle::internal
