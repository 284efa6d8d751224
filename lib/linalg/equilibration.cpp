#include "linalg/equilibration.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <numbers>

#include "linalg/csc.hpp"

namespace saddle::internal {
namespace {

// A line of nothing but tiny entries is more likely noise than a matter of units.
constexpr double largest_factor = 1e8;

constexpr int ruiz_passes = 6;

// Divides each factor by the root of its line's norm. Returns whether any norm was far from 1.
bool balance(Vector& factors, const Vector& norms) {
  bool unbalanced = false;
  for (Index i = 0; i < factors.size(); ++i) {
    const double norm = norms[i] * factors[i];
    if (norm == 0) continue;
    factors[i] /= std::sqrt(norm);
    unbalanced = unbalanced || norm > 2 || norm < 0.5;
  }
  return unbalanced;
}

}  // namespace

double nearest_power_of_two(double positive) {
  constexpr std::uint64_t exponent_bits = 0x7ff0'0000'0000'0000;
  return std::bit_cast<double>(std::bit_cast<std::uint64_t>(positive * std::numbers::sqrt2) &
                               exponent_bits);
}

Scaling equilibrate(const SparseMatrix& P, const SparseMatrix& A, std::span<const Cone> cones,
                    const Partition& partition) {
  const Csc hessian(P);
  const Csc jacobian(A);
  Scaling scaling{Vector::Ones(A.cols()), Vector::Ones(A.rows())};
  Vector column_norms(A.cols());
  Vector row_norms(A.rows());
  for (int pass = 0; pass < ruiz_passes; ++pass) {
    row_norms.setZero();
    for (int j = 0; j < jacobian.columns; ++j) {
      double norm = 0;
      for (int p = hessian.start[j]; p < hessian.start[j + 1]; ++p) {
        norm = std::max(norm, std::abs(hessian.value[p]) * scaling.columns[hessian.row[p]]);
      }
      for (int p = jacobian.start[j]; p < jacobian.start[j + 1]; ++p) {
        const int i = jacobian.row[p];
        const double size = std::abs(jacobian.value[p]);
        norm = std::max(norm, size * scaling.rows[i]);
        row_norms[i] = std::max(row_norms[i], size * scaling.columns[j]);
      }
      column_norms[j] = norm;
    }
    Index row = A.rows();
    for (auto cone = cones.rbegin(); cone != cones.rend(); ++cone) {
      auto norms = row_norms.segment(row -= cone->size, cone->size);
      norms.setConstant(norms.maxCoeff());
    }
    partition.take_largest(partition.of_variables(column_norms));
    partition.take_largest(partition.of_rows(row_norms));
    const bool columns_moved = balance(scaling.columns, column_norms);
    if (!partition.any(balance(scaling.rows, row_norms) || columns_moved)) break;
  }
  for (Vector* factors : {&scaling.columns, &scaling.rows}) {
    for (double& factor : *factors) {
      factor = nearest_power_of_two(std::clamp(factor, 1 / largest_factor, largest_factor));
    }
  }
  return scaling;
}

}  // namespace saddle::internal
