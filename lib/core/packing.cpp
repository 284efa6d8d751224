// Symmetric matrices as the vectors of a semidefinite cone.
#include <cmath>
#include <numbers>

#include "core/error.hpp"
#include "saddle/cone_program.hpp"

namespace saddle {

Vector pack_symmetric(const Matrix& matrix) {
  const Index order = matrix.rows();
  if (matrix.cols() != order) {
    internal::refuse("a {} by {} matrix cannot be packed; it must be square", order, matrix.cols());
  }
  Vector packed(Cone::semidefinite(order).size);
  for (Index j = 0; j < order; ++j) {
    packed.segment(packed_index(0, j), j) = std::numbers::sqrt2 * matrix.col(j).head(j);
    packed[packed_index(j, j)] = matrix(j, j);
  }
  return packed;
}

Matrix unpack_symmetric(ConstVectorView packed) {
  const auto order = static_cast<Index>(std::sqrt(2.0 * static_cast<double>(packed.size())));
  if (Cone::semidefinite(order).size != packed.size()) {
    internal::refuse("{} numbers are not the triangle of a square matrix", packed.size());
  }
  Matrix matrix(order, order);
  for (Index j = 0; j < order; ++j) {
    matrix.col(j).head(j) = packed.segment(packed_index(0, j), j) / std::numbers::sqrt2;
    matrix.row(j).head(j) = matrix.col(j).head(j).transpose();
    matrix(j, j) = packed[packed_index(j, j)];
  }
  return matrix;
}

}  // namespace saddle
