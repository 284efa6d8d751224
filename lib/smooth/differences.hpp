// Finite differences of second order that never leave the bounds.
#pragma once

#include <functional>
#include <limits>
#include <vector>

#include "smooth/box.hpp"

namespace saddle::internal {

inline constexpr double rounding_unit = std::numeric_limits<double>::epsilon();

/// The cube root of the rounding unit, at which truncation and rounding errors balance.
inline constexpr double difference_step = 6e-6;

/// The same balance for the differences of a function that is itself differenced.
inline constexpr double nested_difference_step = 3e-4;

/// Two values of one variable at which to sample: either side of x, or both inward at a bound.
class Stencil {
 public:
  Stencil() = default;

  /// The step is `relative_step` of the variable's size.
  Stencil(const Box& box, Index j, double x, double relative_step);

  /// The slope at x of the parabola through three samples. A fixed variable has none, and gets 0.
  [[nodiscard]] double derivative(double at_x, double at_first, double at_second) const {
    return first_weight_ * (at_first - at_x) + second_weight_ * (at_second - at_x);
  }

  /// The error of `derivative` that the rounding of samples of this size can cause.
  [[nodiscard]] double noise(double value) const {
    return rounding_unit * std::abs(value) * (std::abs(first_weight_) + std::abs(second_weight_));
  }

  double first = 0;
  double second = 0;

 private:
  double first_weight_ = 0;
  double second_weight_ = 0;
};

/// The relative step for differencing an objective of this size: the larger, the longer.
[[nodiscard]] double gradient_step(double objective);

/// Estimates a sparse Jacobian with two evaluations for each group of columns that share no row
/// (Curtis, Powell and Reid, 1974). The groups come from a greedy coloring.
class DifferencedMatrix {
 public:
  using Function = std::function<void(ConstVectorView x, VectorView values)>;

  DifferencedMatrix(const SparseMatrix& pattern, Function function, double relative_step);

  /// The result lives until the next call.
  [[nodiscard]] const SparseMatrix& estimate(const Box& box, ConstVectorView x);

 private:
  SparseMatrix matrix_;
  Function function_;
  double relative_step_;
  std::vector<std::vector<int>> groups_;
  std::vector<Stencil> stencils_;
  Vector shifted_, at_x_, at_first_, at_second_;
};

}  // namespace saddle::internal
