#pragma once

#include "core/context.hpp"

namespace saddle::internal::conic {

/// What to try next where rounding has made a matrix indefinite: its diagonal times 1 + share.
[[nodiscard]] double next_diagonal_share(double share);

/// A definite Newton matrix that is too full for indices to pay. One square array holds it, and
/// then its Cholesky factor below the diagonal.
class DenseSystem {
 public:
  /// Every pivot has this sign.
  DenseSystem(Index size, double sign, Context& context);

  /// Zeroes the array, and returns it. Each entry off the diagonal may be added to either triangle.
  Matrix& clear();
  [[nodiscard]] Matrix& values() { return array_; }

  /// Where rounding has made the matrix indefinite, raises its diagonal by the least share that
  /// helps. Later factorizations start from that share, until `forget_share`.
  void factor();
  [[nodiscard]] bool is_perturbed() const { return share_ > 0; }
  void forget_share() { share_ = 0; }

  void solve_in_place(Eigen::Ref<Matrix> B);

 private:
  void add_triangles();
  [[nodiscard]] bool factor_lower();

  Context& context_;
  double sign_;
  Matrix array_;
  Vector diagonal_;
  double share_ = 0;
};

}  // namespace saddle::internal::conic
