#include "cones/sparse_packing.hpp"

#include <numbers>

#include "core/packing.hpp"

namespace saddle::internal {

std::pair<int, int> row_and_column(Index packed) {
  const Index column = triangle_order(packed);
  return {static_cast<int>(packed - packed_index(0, column)), static_cast<int>(column)};
}

SparseMatrix unpack_sparse(ConstVectorView packed) {
  constexpr Index run = 8;  // zeros that are passed over together
  const Index order = triangle_order(packed.size());
  SparseMatrix upper(order, order);
  upper.reserve(4 * order);
  for (Index j = 0; j < order; ++j) {
    const auto column = packed.segment(packed_index(0, j), j + 1);
    upper.startVec(j);
    for (Index first = 0; first < j; first += run) {
      if (first + run <= j && column.segment<run>(first).cwiseAbs().sum() == 0) continue;
      for (Index i = first; i < std::min(first + run, j); ++i) {
        if (column[i] != 0) upper.insertBack(i, j) = std::numbers::sqrt2 / 2 * column[i];
      }
    }
    upper.insertBack(j, j) = column[j];
  }
  upper.finalize();
  return upper;
}

}  // namespace saddle::internal
