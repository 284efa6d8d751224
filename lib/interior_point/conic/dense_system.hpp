#pragma once

#include <algorithm>

#include "core/context.hpp"

namespace saddle::internal::conic {

/// A definite Newton matrix that is too full for indices to pay. The lower triangle of a square
/// array holds it, and then its Cholesky factor. The unknowns are in reverse order there, so that
/// a column's entries with the earlier unknowns lie together.
class DenseSystem {
 public:
  /// Every pivot has this sign.
  DenseSystem(Index size, double sign, Context& context);

  void clear();
  [[nodiscard]] double* values() { return array_.data(); }
  [[nodiscard]] Index position(Index i, Index j) const {
    const Index size = array_.cols();
    return (size - 1 - std::max(i, j)) * size + size - 1 - std::min(i, j);
  }
  [[nodiscard]] double& entry(Index i, Index j) { return values()[position(i, j)]; }

  /// Of the matrix in its own order, before it is factored.
  [[nodiscard]] Matrix upper() const;

  /// False if the matrix is not definite. Solves then give NaN.
  [[nodiscard]] bool factor();

  void solve_in_place(Eigen::Ref<Matrix> B);

 private:
  Context& context_;
  double sign_;
  Matrix array_;
};

}  // namespace saddle::internal::conic
