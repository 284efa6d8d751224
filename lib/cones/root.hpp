#pragma once

#include <cmath>

namespace saddle::internal {

struct ValueAndSlope {
  double value;
  double slope;
};

/// Where f rises through zero between `low` and `high`: Newton's method, which bisects whenever a
/// step leaves the bracket or fails to halve.
template <class Function>
[[nodiscard]] double find_root(const Function& f, double low, double high) {
  constexpr int most_steps = 200;     // bisection alone needs fewer
  constexpr double accuracy = 1e-15;  // relative
  double x = (low + high) / 2, last_step = high - low;
  for (int count = 0; count < most_steps; ++count) {
    const auto [value, slope] = f(x);
    (value > 0 ? high : low) = x;
    double next = x - value / slope;
    if (!(slope > 0 && next >= low && next <= high && std::abs(next - x) <= last_step / 2)) {
      next = (low + high) / 2;
    }
    last_step = std::abs(next - x);
    x = next;
    if (last_step <= accuracy * std::abs(x)) break;
  }
  return x;
}

}  // namespace saddle::internal
