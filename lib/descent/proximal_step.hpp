#pragma once

#include "smooth/evaluator.hpp"

namespace saddle::internal {

/// A gradient step, followed by the proximal operator of the regularizer or, with none, by the
/// projection on the bounds.
class ProximalStep {
 public:
  explicit ProximalStep(Evaluator& evaluator)
      : box_(evaluator.box()), regularizer_(evaluator.regularizer()), v_(evaluator.variables()) {}

  /// x may be `from` itself.
  void take(const Vector& from, const Vector& gradient, double step, Vector& x) {
    v_ = from - step * gradient;
    step_ = step;
    x = v_;
    if (regularizer_.absent()) {
      box_.project(x);
    } else {
      regularizer_->prox(v_, step, x);
    }
  }

  /// The subgradient, or the multipliers of the bounds, that the last step shows at its own x.
  void subgradient(const Vector& x, Vector& z) const { z = (v_ - x) / step_; }

  [[nodiscard]] double penalty(const Vector& x) const {
    return regularizer_.absent() ? 0 : regularizer_->value(x);
  }

 private:
  Box box_;
  Function& regularizer_;
  Vector v_;
  double step_ = 1;
};

}  // namespace saddle::internal
