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

// The imbalance overstates the change that would cure it, since it acts on both movements.
constexpr double damping = 0.7;

constexpr double first_window = 5;
constexpr double window_growth = 1.25;
constexpr double reversal_growth = 2;  // after a change that undoes the one before
constexpr double longest_quiet_window = 50;

// ρ does not move to favor a residual that is already this far below the other.
constexpr double lopsided = 100;

}  // namespace

PenaltyRule::PenaltyRule(double first)
    : smallest_(first / penalty_range),
      largest_(first * penalty_range),
      window_(first_window),
      next_review_(std::lround(first_window)) {}

double PenaltyRule::review(std::int64_t iteration, double penalty, const Movement& movement,
                           const Residuals& verified) {
  double factor = std::pow(movement.dual / movement.primal, damping);
  factor = std::isnan(factor) ? 1 : std::clamp(factor, 1 / greatest_change, greatest_change);
  const bool needless = factor > 1 ? verified.primal * lopsided < verified.dual
                                   : verified.dual * lopsided < verified.primal;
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
