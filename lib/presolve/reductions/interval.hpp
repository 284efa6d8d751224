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
    return factor > 0 ? Interval{lower * factor, upper * factor}
                      : Interval{upper * factor, lower * factor};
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
  void add(Interval term) {
    least_.change(term.lower, +1);
    most_.change(term.upper, +1);
  }
  void remove(Interval term) {
    least_.change(term.lower, -1);
    most_.change(term.upper, -1);
  }

  [[nodiscard]] Interval range() const { return without({0, 0}); }

  /// The range of the other terms.
  [[nodiscard]] Interval without(Interval term) const {
    return {least_.without(term.lower, -infinity), most_.without(term.upper, infinity)};
  }

  /// The magnitudes of all that has gone into an end, which measure its rounding error.
  [[nodiscard]] double terms(double direction) const {
    return (direction > 0 ? most_ : least_).terms;
  }

  /// Whether holding the sum within `bounds` can bound any of its terms.
  [[nodiscard]] bool constrains(Interval bounds) const {
    return (least_.open <= 1 && bounds.upper < infinity) ||
           (most_.open <= 1 && bounds.lower > -infinity);
  }

 private:
  struct End {
    void change(double term, int sign) {
      const bool infinite = std::isinf(term);
      const double finite = infinite ? 0 : term;
      open += infinite ? sign : 0;
      sum += sign * finite;
      terms += std::abs(finite);
    }
    [[nodiscard]] double without(double term, double if_open) const {
      return std::isinf(term) ? (open > 1 ? if_open : sum) : (open > 0 ? if_open : sum - term);
    }

    double sum = 0;
    double terms = 0;
    int open = 0;
  };

  End least_;
  End most_;
};

}  // namespace saddle::internal
