#include "cones/sparse_packing.hpp"

#include <numbers>

#include "core/packing.hpp"

namespace saddle::internal {

std::pair<int, int> row_and_column(Index packed) {
  const Index column = triangle_order(packed);
  return {static_cast<int>(packed - packed_index(0, column)), static_cast<int>(column)};
}

SparseMatrix unpack_sparse(ConstVectorView packed) {
  const Index order = triangle_order(packed.size());
  SparseMatrix upper(order, order);
  const double* entry = packed.data();
  for (Index j = 0; j < order; ++j) {
    upper.startVec(j);
    for (Index i = 0; i < j; ++i, ++entry) {
      if (*entry != 0) upper.insertBack(i, j) = std::numbers::sqrt2 / 2 * *entry;
    }
    upper.insertBack(j, j) = *entry++;
  }
  upper.finalize();
  return upper;
}

}  // namespace saddle::internal
