#pragma once

#include <cmath>

#include "saddle/options/descent.hpp"

namespace saddle::internal {

/// A function along a path from the current point.
class Line {
 public:
  virtual ~Line() = default;

  /// Moves to the step t. A value that is not finite marks a step as too long.
  [[nodiscard]] virtual double value(double t) = 0;

  /// At the step last moved to; likewise.
  [[nodiscard]] virtual double slope() = 0;
};

struct LineSample {
  double t = 0;
  double value = 0;
  double slope = 0;
};

/// The share of the predicted decrease that a step must achieve (Armijo).
inline constexpr double sufficient_decrease = 1e-4;

/// Values closer than this differ by no more than the rounding of a long sum.
[[nodiscard]] inline double value_noise(double value) { return 1e-11 * (1 + std::abs(value)); }

/// Searches from a first trial step, given the value and the negative slope at 0. A strong Wolfe
/// step flattens the slope to `curvature` of what it was. Returns the step, having moved the line
/// there and taken its slope, or 0 if it found none.
[[nodiscard]] double search_line(Line& line, LineSearch kind, const LineSample& origin, double t,
                                 double curvature);

}  // namespace saddle::internal
