// Points between the bounds lb and ub.
#pragma once

#include <algorithm>
#include <cmath>

#include "saddle/types.hpp"

namespace saddle::internal {

/// Refers to bounds that outlive it.
struct Box {
  const Vector& lb;
  const Vector& ub;

  [[nodiscard]] bool is_whole_space() const {
    return (lb.array() == -infinity).all() && (ub.array() == infinity).all();
  }

  void project(VectorView x) const { x = x.cwiseMax(lb).cwiseMin(ub); }

  /// ‖P(x − g) − x‖∞, which is zero just where x is stationary. It never forms x − g, which would
  /// lose a small g beside a large x.
  [[nodiscard]] double stationarity(ConstVectorView x, ConstVectorView gradient) const {
    return x.size() == 0 ? 0 : gradient.cwiseMin(x - lb).cwiseMax(x - ub).cwiseAbs().maxCoeff();
  }

  /// The multiplier of variable j: the rest of ∇L, if a unit step down it would meet a bound.
  [[nodiscard]] double multiplier(Index j, double x, double gradient) const {
    return (gradient > 0 ? x - lb[j] : ub[j] - x) <= std::abs(gradient) ? -gradient : 0;
  }

  void multipliers(ConstVectorView x, ConstVectorView gradient, VectorView z) const {
    for (Index j = 0; j < x.size(); ++j) z[j] = multiplier(j, x[j], gradient[j]);
  }

  /// Moves x away from each bound by `margin` of the bound's size, or of the box's width.
  void push_inside(VectorView x, double margin) const {
    for (Index j = 0; j < x.size(); ++j) {
      const auto room = [&](double bound) {
        return margin * std::min(std::max(1.0, std::abs(bound)), ub[j] - lb[j]);
      };
      if (lb[j] > -infinity) x[j] = std::max(x[j], lb[j] + room(lb[j]));
      if (ub[j] < infinity) x[j] = std::min(x[j], ub[j] - room(ub[j]));
    }
  }
};

}  // namespace saddle::internal
