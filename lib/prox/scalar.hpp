// Functions of one number, and their proximal operators: argmin f(x) + (x − v)²/(2·step).
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

namespace saddle::internal::scalar {

/// Newton's method below converges monotonically, in under ten steps; this only stops a NaN.
inline constexpr int most_newton_steps = 60;

/// It converges quadratically, so after a step this small the error is rounding.
inline constexpr double last_newton_step = 1e-8;

/// The proximal operator of |x|.
[[nodiscard]] inline double soft_threshold(double v, double step) {
  return v - std::clamp(v, -step, step);
}

/// r²/2 up to |r| = threshold, and linear beyond.
[[nodiscard]] inline double huber(double r, double threshold) {
  const double slope = std::clamp(r, -threshold, threshold);
  return slope * (r - slope / 2);
}

[[nodiscard]] inline double prox_huber(double v, double step, double threshold) {
  const double inside = v / (1 + step);
  return std::abs(inside) <= threshold ? inside : v - std::copysign(step * threshold, v);
}

[[nodiscard]] inline double hinge(double margin) { return std::max(1 - margin, 0.0); }

[[nodiscard]] inline double prox_hinge(double v, double step) {
  return v >= 1 ? v : std::min(v + step, 1.0);
}

/// 1/(1 + exp(−x)).
[[nodiscard]] inline double sigmoid(double x) {
  const double small = std::exp(-std::abs(x));
  return (x >= 0 ? 1 : small) / (1 + small);
}

/// log(1 + exp(−margin)). Its derivative is −sigmoid(−margin).
[[nodiscard]] inline double logistic(double margin) {
  return std::max(-margin, 0.0) + std::log1p(std::exp(-std::abs(margin)));
}

/// Solves x − v = step·sigmoid(−x).
[[nodiscard]] inline double prox_logistic(double v, double step) {
  // The reflection x → −x, v → −v − step keeps the equation, and makes its root nonnegative.
  // There the equation is concave, so Newton's method climbs to the root from any point below it.
  const bool reflected = v < -step / 2;
  if (reflected) v = -v - step;
  double x = std::max(v, 0.0);
  if (step > 4) x = std::max(x, std::log(step / (2 * (std::log(step) + std::max(-v, 0.0)))));
  for (int k = 0; k < most_newton_steps; ++k) {
    const double tail = sigmoid(-x);
    const double change = (v - x + step * tail) / (1 + step * tail * (1 - tail));
    x += change;
    if (std::abs(change) <= last_newton_step) break;
  }
  return reflected ? -x : x;
}

/// x log x.
[[nodiscard]] inline double negative_entropy(double x) {
  if (x < 0) return std::numeric_limits<double>::infinity();
  return x == 0 ? 0 : x * std::log(x);
}

/// Solves log x + 1 + (x − v)/step = 0: with x = step·exp(w), that is exp(w) + w = target.
[[nodiscard]] inline double prox_negative_entropy(double v, double step) {
  const double target = v / step - 1 - std::log(step);
  double w = target > 1 ? std::log(target) : target;  // above the root of a convex equation
  for (int k = 0; k < most_newton_steps; ++k) {
    const double power = std::exp(w);
    const double change = (power + w - target) / (power + 1);
    w -= change;
    if (std::abs(change) <= last_newton_step) break;
  }
  return step * (w > 1 ? target - w : std::exp(w));
}

/// Of −log x: the positive root of x² − vx − step, without cancellation.
[[nodiscard]] inline double prox_log_barrier(double v, double step) {
  const double root = std::sqrt(v * v + 4 * step);
  return v >= 0 ? (v + root) / 2 : 2 * step / (root - v);
}

}  // namespace saddle::internal::scalar
