// Arithmetic on a pair of bounds, either of which may be infinite.
#pragma once

#include <algorithm>
#include <cmath>

namespace saddle::internal {

/// A multiplier without the part that leans on a bound which is not there.
[[nodiscard]] inline double supported(double multiplier, double lower, double upper) {
  return std::isinf(multiplier > 0 ? upper : lower) ? 0 : multiplier;
}

/// The most that multiplier × value can be between the bounds, for a supported multiplier.
[[nodiscard]] inline double support(double multiplier, double lower, double upper) {
  return multiplier == 0 ? 0 : multiplier * (multiplier > 0 ? upper : lower);
}

/// A ray sees a finite bound as a bound at zero.
[[nodiscard]] inline double receded(double bound) { return std::isinf(bound) ? bound : 0; }

/// How far a value lies outside its bounds. NaN stays NaN.
[[nodiscard]] inline double outside(double value, double lower, double upper) {
  return std::isnan(value) ? value : std::max({lower - value, value - upper, 0.0});
}

}  // namespace saddle::internal
