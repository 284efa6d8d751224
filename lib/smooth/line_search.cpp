#include "smooth/line_search.hpp"

#include <algorithm>
#include <limits>

namespace saddle::internal {
namespace {

constexpr double not_sampled = std::numeric_limits<double>::quiet_NaN();

// Enough to shorten a step by more than the range between any sensible scales.
constexpr int most_line_trials = 80;

// Until a minimum is bracketed, the step grows by this factor, and for no more than so many trials.
constexpr double line_expansion = 4;
constexpr int most_expansions = 25;

// An exact search flattens the slope this far, which is about where rounding takes over.
constexpr double exact_curvature = 1e-10;

// A bracket this narrow, for its position, holds a kink or noise and not a stationary point.
constexpr double narrowest_bracket = 1e-3;
constexpr double narrowest_exact_bracket = 1e-12;

/// Samples the line, leaving the slope out if the value alone shows that the step is too long.
/// Where rounding hides the decrease, the slope tells it instead (Hager and Zhang, 2005).
bool decreases(Line& line, const LineSample& origin, LineSample& trial) {
  trial.value = line.value(trial.t);
  trial.slope = not_sampled;
  if (!std::isfinite(trial.value)) return false;
  const double change = trial.value - origin.value;
  const bool evident = change <= sufficient_decrease * trial.t * origin.slope && change < 0;
  if (!evident && std::abs(change) > value_noise(origin.value)) return false;
  trial.slope = line.slope();
  return std::isfinite(trial.slope) &&
         (evident || trial.slope <= (2 * sufficient_decrease - 1) * origin.slope);
}

/// Where between two samples their interpolant is least, as a fraction of the way from `low`.
double interpolate(const LineSample& low, const LineSample& high) {
  const double width = high.t - low.t;
  const double rise = high.value - low.value;
  const double a = low.slope * width;
  const double b = high.slope * width;
  double fraction = -a / (2 * (rise - a));
  if (std::isfinite(b) && std::abs(rise) <= value_noise(low.value)) {
    fraction = a / (a - b);
  } else if (std::isfinite(b)) {
    const double theta = a + b - 3 * rise;
    const double root = std::sqrt(theta * theta - a * b);
    fraction = 1 - (b + root - theta) / (b - a + 2 * root);
  }
  return fraction > 0 && fraction < 1 ? fraction : 0.5;
}

double backtrack(Line& line, const LineSample& origin, LineSample trial) {
  for (int count = 0; count < most_line_trials; ++count) {
    if (decreases(line, origin, trial)) return trial.t;
    trial.t *= std::clamp(interpolate(origin, trial), 0.1, 0.5);
  }
  return 0;
}

/// Algorithms 3.5 and 3.6 of Nocedal and Wright in one loop. `low` is the best step so far, and
/// once `bracketed`, a minimum lies between it and `high`.
double bracket_and_zoom(Line& line, const LineSample& origin, LineSample trial, double curvature,
                        double narrowest) {
  LineSample low = origin;
  LineSample high;
  bool bracketed = false;
  for (int count = 0; count < (bracketed ? most_line_trials : most_expansions); ++count) {
    if (!decreases(line, origin, trial) || trial.value > low.value + value_noise(low.value)) {
      high = trial;
      bracketed = true;
    } else if (std::abs(trial.slope) <= -curvature * origin.slope) {
      return trial.t;
    } else {
      if (trial.slope * (trial.t - low.t) > 0) {
        high = low;
        bracketed = true;
      }
      low = trial;
    }
    if (bracketed && std::abs(high.t - low.t) <= narrowest * low.t) break;
    // Interpolation may creep from one end, so every third trial keeps well away from both.
    const double margin = count % 3 == 2 ? 0.3 : std::isfinite(high.slope) ? 1e-6 : 0.05;
    trial.t = bracketed
                  ? std::lerp(low.t, high.t, std::clamp(interpolate(low, high), margin, 1 - margin))
                  : line_expansion * low.t;
  }
  return low.t > 0 && decreases(line, origin, low) ? low.t : 0;
}

}  // namespace

double search_line(Line& line, LineSearch kind, const LineSample& origin, double t,
                   double curvature) {
  if (kind == LineSearch::backtracking) return backtrack(line, origin, {t});
  if (kind == LineSearch::exact) {
    return bracket_and_zoom(line, origin, {t}, exact_curvature, narrowest_exact_bracket);
  }
  return bracket_and_zoom(line, origin, {t}, curvature, narrowest_bracket);
}

}  // namespace saddle::internal
