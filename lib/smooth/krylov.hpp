// Methods that know a symmetric matrix only by its products.
#pragma once

#include <cmath>
#include <utility>

#include "smooth/evaluator.hpp"
#include "smooth/safeguards.hpp"

namespace saddle::internal {

/// Products with the Hessian of the objective: by the matrix, or by differences of the gradient.
class HessianProduct {
 public:
  explicit HessianProduct(Evaluator& evaluator);

  void move_to(ConstVectorView x);
  void operator()(ConstVectorView v, VectorView product);

  /// The upper triangle, or null if there is no Hessian.
  [[nodiscard]] const SparseMatrix* matrix() const { return matrix_; }

 private:
  Evaluator& evaluator_;
  const SparseMatrix* matrix_ = nullptr;
  Vector no_multipliers_, x_, gradient_, shifted_, offset_;
};

/// Preconditioned conjugate gradients for Hx = b, truncated as in Dembo and Steihaug (1983).
class ConjugateGradients {
 public:
  explicit ConjugateGradients(Index size) : r_(size), z_(size), p_(size), product_(size) {}

  /// Adds the solution to x, having cut the preconditioned residual to `reduction` of its size.
  /// `precondition(r, z)` may also project: it may take from r what z cannot see. Returns false
  /// if it stopped at curvature that is not positive; what it added is still a descent direction.
  template <class Multiply, class Precondition>
  bool solve(Multiply& multiply, const Precondition& precondition, ConstVectorView b, VectorView x,
             double reduction, const Context& context) {
    r_ = b;
    precondition(r_, z_);
    p_ = z_;
    double rz = r_.dot(z_);
    const double target = reduction * reduction * rz;
    // Exact arithmetic would need no more steps than there are variables; rounding delays that.
    for (Index k = 0; rz > target && k < 2 * b.size() + 20; ++k) {
      context.checkpoint();
      multiply(p_, product_);
      const double curvature = p_.dot(product_);
      if (!(curvature > flat_curvature * rz)) {
        if (k == 0) x += p_;
        return false;
      }
      x += (rz / curvature) * p_;
      r_ -= (rz / curvature) * product_;
      precondition(r_, z_);
      const double previous = std::exchange(rz, r_.dot(z_));
      p_ = z_ + (rz / previous) * p_;
    }
    return true;
  }

 private:
  // Beside the preconditioner's, curvature below this is rounding error.
  static constexpr double flat_curvature = 1e-15;

  Vector r_, z_, p_, product_;
};

/// The eigenvalue of largest magnitude, to about a percent and from below, by the power method.
template <class Multiply>
[[nodiscard]] double dominant_eigenvalue(Index size, Multiply&& multiply) {
  constexpr int fewest_steps = 10;
  constexpr int most_steps = 100;
  constexpr double settled = 1e-4;
  Vector v = Vector::NullaryExpr(size, [](Index j) { return irregular(j); }).normalized();
  Vector product(size);
  double eigenvalue = 0;
  for (int k = 0; k < most_steps; ++k) {
    multiply(v, product);
    const double previous = std::exchange(eigenvalue, v.dot(product));
    const double norm = product.norm();
    if (!(norm > 0 && norm < infinity)) break;
    if (k >= fewest_steps && std::abs(eigenvalue - previous) <= settled * norm) break;
    v = product / norm;
  }
  return eigenvalue;
}

}  // namespace saddle::internal
