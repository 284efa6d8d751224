#pragma once

#include <vector>

#include "cones/semidefinite/nesterov_todd.hpp"

namespace saddle::internal::conic {

/// The Cholesky factor of a definite Newton matrix, found without forming it.
///
/// A semidefinite cone adds BᵀB, where column i of B is VᵀFᵢV. Where one side has no interior, or
/// barely any, that product is singular in double precision while the objective still has only four
/// or five digits. A QR factorization of B has the square root of its condition number. It is
/// dense, and much slower, so it takes over only once the usual factor has failed.
class SquareRootFactor {
 public:
  /// Whether one for these unknowns, and this many rows of semidefinite cones, is affordable.
  [[nodiscard]] static bool is_affordable(Index unknowns, Index rows, const Context& context);

  /// Column i of T moves the cones' rows by Fᵢ. Each cone starts at its entry of `first_rows`.
  SquareRootFactor(const SparseMatrix& T, std::vector<Index> first_rows, Index rows);

  /// `rest` is the upper triangle of all that the matrix has besides, which has the given sign. The
  /// cones have the Nesterov-Todd scaling.
  void factor(const Matrix& rest, double sign, const std::vector<SemidefiniteGroup*>& cones);
  void solve_in_place(Eigen::Ref<Matrix> B) const;

 private:
  const SparseMatrix& T_;
  std::vector<Index> first_rows_;
  double sign_ = 1;
  Matrix stacked_;
  Matrix L_;
  Vector column_;
};

}  // namespace saddle::internal::conic
