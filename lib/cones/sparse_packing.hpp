// The entries of a packed symmetric matrix, one by one.
#pragma once

#include <utility>

#include "saddle/types.hpp"

namespace saddle::internal {

/// The inverse of `packed_index`, with row ≤ column.
[[nodiscard]] std::pair<int, int> row_and_column(Index packed);

/// The upper triangle of a packed matrix: its nonzeros, and its whole diagonal.
[[nodiscard]] SparseMatrix unpack_sparse(ConstVectorView packed);

}  // namespace saddle::internal
