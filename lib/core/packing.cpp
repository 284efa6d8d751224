// Symmetric matrices as the vectors of a semidefinite cone.
#include "core/packing.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/error.hpp"
#include "core/parallel.hpp"

namespace saddle {
namespace internal {

Index triangle_order(Index size) {
  const auto order = static_cast<Index>(std::sqrt(2.0 * static_cast<double>(size)));
  return Cone::semidefinite(order).size <= size ? order : order - 1;
}

void pack_into(const Matrix& matrix, VectorView packed) {
  for (Index j = 0; j < matrix.cols(); ++j) {
    packed.segment(packed_index(0, j), j) = std::numbers::sqrt2 * matrix.col(j).head(j);
    packed[packed_index(j, j)] = matrix(j, j);
  }
}

void unpack_into(ConstVectorView packed, Eigen::Ref<Matrix> matrix, int threads) {
  if (matrix.cols() <= band_width) {
    const double* entry = packed.data();
    for (Index j = 0; j < matrix.cols(); ++j) {
      for (Index i = 0; i < j; ++i)
        matrix(i, j) = matrix(j, i) = (std::numbers::sqrt2 / 2) * *entry++;
      matrix(j, j) = *entry++;
    }
    return;
  }
  for_each_band(threads, matrix.cols(), [&](Index first, Index end) {
    for (Index j = first; j < end; ++j) {
      matrix.col(j).head(j) = (std::numbers::sqrt2 / 2) * packed.segment(packed_index(0, j), j);
      matrix(j, j) = packed[packed_index(j, j)];
    }
    for (Index i = 0; i < end; ++i) {
      for (Index j = std::max(first, i + 1); j < end; ++j) matrix(j, i) = matrix(i, j);
    }
  });
}

}  // namespace internal

Vector pack_symmetric(const Matrix& matrix) {
  const Index order = matrix.rows();
  if (matrix.cols() != order) {
    internal::refuse("a {} by {} matrix cannot be packed; it must be square", order, matrix.cols());
  }
  Vector packed(Cone::semidefinite(order).size);
  internal::pack_into(matrix, packed);
  return packed;
}

Matrix unpack_symmetric(ConstVectorView packed) {
  const Index order = internal::triangle_order(packed.size());
  if (Cone::semidefinite(order).size != packed.size()) {
    internal::refuse("{} numbers are not the triangle of a square matrix", packed.size());
  }
  Matrix matrix(order, order);
  internal::unpack_into(packed, matrix);
  return matrix;
}

}  // namespace saddle
