#include "interior_point/nonlinear/quasi_newton.hpp"

#include "linalg/csc.hpp"

namespace saddle::internal::barrier {

QuasiNewton::QuasiNewton(BarrierProblem& problem, int memory)
    : problem_(problem),
      matrix_(problem.n, memory),
      jacobian_(problem.evaluator.jacobian_pattern()),
      images_(problem.n + problem.m, 2 * memory),
      capacitance_(2 * memory, 2 * memory),
      weights_(2 * memory) {}

void QuasiNewton::leave(const Iterate& iterate) {
  x_ = iterate.v.head(problem_.n);
  gradient_ = problem_.scale * problem_.evaluator.gradient(x_);
  jacobian_.coeffs() = problem_.evaluator.jacobian(x_).coeffs();
}

void QuasiNewton::arrive(const Iterate& iterate) {
  const Csc J(jacobian_);
  for (Index j = 0; j < problem_.n; ++j) {
    const double before = gradient_[j] + J.dot(j, iterate.y.data());
    gradient_[j] = problem_.movable[j] * (iterate.gradient[j] - before);
    x_[j] = iterate.v[j] - x_[j];
  }
  matrix_.update(x_, gradient_);
}

// Each leading set of columns of U makes a definite matrix, so no pivot is zero.
void QuasiNewton::prepare(NonconvexKkt& kkt) {
  const auto U = matrix_.factors();
  rank_ = U.cols();
  if (rank_ == 0) return;
  auto images = images_.leftCols(rank_);
  images.topRows(problem_.n) = U;
  images.bottomRows(problem_.m).setZero();
  kkt.solve_in_place(images);

  Matrix& C = capacitance_;
  for (Index j = 0; j < rank_; ++j) {
    for (Index i = j; i < rank_; ++i) {
      double entry = U.col(i).dot(images.col(j).head(problem_.n));
      for (Index k = 0; k < j; ++k) entry -= C(i, k) * C(k, k) * C(j, k);
      C(i, j) = i > j ? entry / C(j, j) : entry + (j % 2 == 0 ? 1 : -1);
    }
    // Rounding has swamped the pairs from here on, so do without them.
    if (!(j % 2 == 0 ? C(j, j) > 0 : C(j, j) < 0)) rank_ = j - j % 2;
  }
}

void QuasiNewton::correct(Vector& solution) {
  const auto U = matrix_.factors();
  const Matrix& C = capacitance_;
  for (Index i = 0; i < rank_; ++i) {
    weights_[i] = U.col(i).dot(solution.head(problem_.n));
    for (Index k = 0; k < i; ++k) weights_[i] -= C(i, k) * weights_[k];
  }
  for (Index i = rank_ - 1; i >= 0; --i) {
    weights_[i] /= C(i, i);
    for (Index k = i + 1; k < rank_; ++k) weights_[i] -= C(k, i) * weights_[k];
    solution -= weights_[i] * images_.col(i);
  }
}

}  // namespace saddle::internal::barrier
