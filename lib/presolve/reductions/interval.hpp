// Interval arithmetic on bounds, which may be infinite.
#pragma once

#include <algorithm>
#include <cmath>

#include "saddle/types.hpp"

namespace saddle::internal {

/// Whether a and b differ by no more than the rounding error of sums with terms of this size.
[[nodiscard]] inline bool nearly_equal(double a, double b, double terms = 0) {
  constexpr double rounding = 1e-13;
  return std::isfinite(a - b) && std::abs(a - b) <= rounding * (std::abs(a) + terms + 1e-2);
}

[[nodiscard]] inline bool at_most(double a, double b, double terms = 0) {
  return a <= b || nearly_equal(a, b, terms);
}

struct Interval {
  double lower = -infinity;
  double upper = infinity;

  [[nodiscard]] bool is_point() const { return lower == upper; }
  [[nodiscard]] bool is_free() const { return lower == -infinity && upper == infinity; }

  /// The end in a direction: the upper one if that is positive.
  [[nodiscard]] double end(double direction) const { return direction > 0 ? upper : lower; }
  [[nodiscard]] double& end(double direction) { return direction > 0 ? upper : lower; }

  [[nodiscard]] double nearest(double value) const {
    return std::max(lower, std::min(upper, value));
  }
  [[nodiscard]] Interval times(double factor) const {
    const double a = lower * factor, b = upper * factor;
    return {std::min(a, b), std::max(a, b)};  // a branch on the sign would often be mispredicted
  }
  [[nodiscard]] Interval over(double divisor) const {
    return divisor > 0 ? Interval{lower / divisor, upper / divisor}
                       : Interval{upper / divisor, lower / divisor};
  }
  friend Interval operator+(Interval a, Interval b) {
    return {a.lower + b.lower, a.upper + b.upper};
  }
  friend Interval operator-(Interval a, Interval b) {
    return {a.lower - b.upper, a.upper - b.lower};
  }
  bool operator==(const Interval&) const = default;
};

/// The range of a sum of terms, each in an interval. It counts the infinite ends apart, so that a
/// term can be taken out again.
class Activity {
 public:
  void add(Interval term) { change(term, +1); }
  void remove(Interval term) { change(term, -1); }

  [[nodiscard]] Interval range() const { return without({0, 0}); }

  /// The range of the other terms.
  [[nodiscard]] Interval without(Interval term) const {
    const Ends own{term.lower, term.upper};
    const Mask infinite = is_infinite(own);
    const Ends rest =
        open_ + infinite > 0 ? Ends{-infinity, infinity} : sum_ - (infinite ? 0 : own);
    return {rest[0], rest[1]};
  }

  /// The magnitudes of all that has gone into an end, which measure its rounding error.
  [[nodiscard]] double terms(double direction) const { return terms_[direction > 0 ? 1 : 0]; }

  /// Whether holding the sum within `bounds` can bound any of its terms.
  [[nodiscard]] bool constrains(Interval bounds) const {
    return (open_[0] <= 1 && bounds.upper < infinity) ||
           (open_[1] <= 1 && bounds.lower > -infinity);
  }

 private:
  // The lower and the upper end, side by side. A comparison gives −1 where it holds.
  using Ends [[gnu::vector_size(16)]] = double;
  using Mask = decltype(Ends{} < 0);

  static Ends magnitudes(Ends ends) { return ends < -ends ? -ends : ends; }
  static Mask is_infinite(Ends ends) { return magnitudes(ends) == infinity; }

  void change(Interval term, int sign) {
    const Ends own{term.lower, term.upper};
    const Mask infinite = is_infinite(own);
    const Ends finite = infinite ? 0 : own;
    open_ -= sign * infinite;
    sum_ += static_cast<double>(sign) * finite;
    terms_ += magnitudes(finite);
  }

  Ends sum_{};
  Ends terms_{};
  Mask open_{};
};

}  // namespace saddle::internal
