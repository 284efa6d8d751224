#include "admm/separable/penalty.hpp"

#include <algorithm>
#include <cmath>

namespace saddle::internal {
namespace {

// ρ stays within this factor of its first value.
constexpr double penalty_range = 1e10;

// A smaller change is not worth a factorization and the accelerator's memory; a larger one is
// more than a window can tell.
constexpr double least_change = 3;
constexpr double greatest_change = 100;

// Short windows find the scale of a problem quickly; growing ones let ρ settle.
constexpr double first_window = 3;
constexpr double window_growth = 1.15;
constexpr double reversal_growth = 1.5;  // after a change that undoes the one before
constexpr double longest_quiet_window = 25;

// ρ does not move to favor a residual that is already this far below the other. A small
// objective makes the dual residual look smaller than it is, so that takes far more.
constexpr double primal_lead = 100;
constexpr double dual_lead = 1e6;

}  // namespace

PenaltyRule::PenaltyRule(double first)
    : smallest_(first / penalty_range),
      largest_(first * penalty_range),
      window_(first_window),
      next_review_(std::lround(first_window)) {}

double PenaltyRule::review(std::int64_t iteration, double penalty, const Movement& movement,
                           const Residuals& verified) {
  double factor = movement.dual / movement.primal;
  factor = std::isnan(factor) ? 1 : std::clamp(factor, 1 / greatest_change, greatest_change);
  const bool needless = factor > 1 ? verified.primal * primal_lead < verified.dual
                                   : verified.dual * dual_lead < verified.primal;
  const bool change = !needless && std::max(factor, 1 / factor) >= least_change;
  const double next = change ? std::clamp(penalty * factor, smallest_, largest_) : penalty;

  if (next != penalty) {
    window_ *= (factor - 1) * (last_factor_ - 1) < 0 ? reversal_growth : window_growth;
    last_factor_ = factor;
  } else if (window_ < longest_quiet_window) {
    window_ *= window_growth;
  }
  next_review_ = iteration + std::lround(window_);
  return next;
}

}  // namespace saddle::internal
