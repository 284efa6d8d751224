#include "interior_point/quadratic/predictor_corrector.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "interior_point/centrality.hpp"
#include "linalg/csc.hpp"

namespace saddle::internal::quadratic {
namespace {

// Aiming below this share of the allowed gap would only spoil the conditioning.
constexpr double least_useful_gap = 1e-3;

// The second-order term describes a full step, and is scaled down when the affine one is shorter
// than this.
constexpr double trusted_affine_step = 0.2;

// The target is at most this share of the barrier: after a short affine step, the correctors
// restore centrality more cheaply than a step that makes no progress. Once a step has
// been short all the same, the next may do little but center.
constexpr double most_centering = 0.2;
constexpr double short_linear_step = 0.2;
constexpr double short_quadratic_step = 0.35;
constexpr double most_centering_after_short_step = 0.9;

// Centrality correctors aim to bring each product within this factor of the target.
constexpr int product_spread = 4;

// They stop at a step this long, or when the product of the lengths grows by less.
constexpr double long_enough_step = 0.9;
constexpr double least_corrector_gain = 1.1;

// Mehrotra's rule: stop where the product that blocks is a hundredth of the mean, but go at least
// 95% of the way to the boundary.
double damped_step(Blocking blocking, double product, double barrier) {
  const double kept = product > 0 ? 0.01 * barrier / product : 1;
  return std::min(1.0, (1 - std::clamp(kept, 1e-6, 0.05)) / blocking.rate);
}

}  // namespace

PredictorCorrector::PredictorCorrector(const QuadraticProgram& problem, const Bounds& bounds,
                                       BoundsSystem& newton, const Context& context)
    : problem_(problem),
      bounds_(bounds),
      newton_(newton),
      context_(context),
      is_linear_(!bounds.partition.any(problem.P.nonZeros() > 0)),
      direction_(problem, bounds),
      trial_(problem, bounds) {}

StepLengths PredictorCorrector::step(Iterate& iterate, const Evaluation& at, StepLengths previous) {
  const bool has_bounds = bounds_.count_in_team > 0;
  BoundsSystem::Attempts attempts;
  do {
    newton_.factor(iterate, at);
    if (has_bounds) {
      const double target = predict(iterate, at, previous);
      correct(target);
      recenter(iterate, target);
    } else {
      newton_.solve([](Index) { return 0.0; }, direction_);
    }
  } while (!newton_.certify(direction_, attempts));
  if (!std::isfinite(bounds_.partition.sum(pass::sum(context_.threads(), direction_.xy))))
    return {};

  const StepLengths step = has_bounds ? step_lengths(iterate, at) : StepLengths{1, 1};
  iterate.advance(direction_, step.primal, step.dual, context_.threads());
  return step;
}

// Takes the affine-scaling direction, and returns the barrier parameter that it suggests.
double PredictorCorrector::predict(const Iterate& iterate, const Evaluation& at,
                                   StepLengths previous) {
  newton_.solve([&](Index k) { return -iterate.s[k] * iterate.z[k]; }, direction_);
  const double count = bounds_.count_in_team;
  const double barrier = at.complementarity / count;
  const double shrink = barrier_within_reach(at) / barrier;
  const double enough = least_useful_gap * at.allowed_gap / count;
  const double short_step = is_linear_ ? short_linear_step : short_quadratic_step;
  const bool was_short = previous.primal > 0 && previous.shorter() < short_step;
  const double centering = std::min(was_short ? most_centering_after_short_step : most_centering,
                                    shrink * shrink * shrink);
  return std::min(barrier, std::max(centering * barrier, enough));
}

void PredictorCorrector::correct(double target) {
  const double trust = std::min(1.0, direction_.reach().shorter() / trusted_affine_step);
  Direction& d = direction_;
  newton_.solve([&](Index k) { return d.change[k] + target - trust * d.s[k] * d.z[k]; }, trial_);
  std::swap(d, trial_);
}

void PredictorCorrector::recenter(const Iterate& iterate, double target) {
  const KktSystem& kkt = newton_.kkt();
  const double budget =
      bounds_.partition.max(corrector_budget(kkt.summary(), kkt.size(), context_.options()));
  for (int round = 0; round < budget && direction_.reach().shorter() < long_enough_step; ++round) {
    const StepLengths step = direction_.reach();
    const double primal = std::min(1.0, 2 * step.primal + 0.2);
    const double dual = std::min(1.0, 2 * step.dual + 0.2);
    const Direction& d = direction_;
    const auto change = [&](Index k) {
      const double product = (iterate.s[k] + primal * d.s[k]) * (iterate.z[k] + dual * d.z[k]);
      return d.change[k] + centrality_correction<product_spread>(product, target);
    };
    newton_.solve(change, trial_);
    newton_.weigh_corrector(d, trial_);
    const double gain = trial_.reach().primal * trial_.reach().dual / (step.primal * step.dual);
    if (gain > 1) std::swap(direction_, trial_);
    if (!(gain > least_corrector_gain)) return;
  }
}

double PredictorCorrector::barrier_within_reach(const Evaluation& at) const {
  const double products = at.complementarity + direction_.gain(direction_.reach());
  return std::max(products, 0.0) / bounds_.count_in_team;
}

StepLengths PredictorCorrector::step_lengths(const Iterate& iterate, const Evaluation& at) {
  const Direction& d = direction_;
  const StepLengths reach = d.reach();
  const double barrier = barrier_within_reach(at);
  const Partition& partition = bounds_.partition;
  StepLengths step{1, 1};
  if (const Index k = d.effect.primal.bound; k >= 0) {
    step.primal =
        damped_step(d.effect.primal, iterate.s[k] * (iterate.z[k] + reach.dual * d.z[k]), barrier);
  }
  if (const Index k = d.effect.dual.bound; k >= 0) {
    step.dual =
        damped_step(d.effect.dual, iterate.z[k] * (iterate.s[k] + reach.primal * d.s[k]), barrier);
  }
  step = {partition.min(step.primal), partition.min(step.dual)};
  if (is_linear_ || step.primal == step.dual) return step;

  // Unequal steps add (primal − dual)·PΔx to the dual residual. They are taken unless that is
  // large beside the residual and the gap that a common step would leave.
  const int threads = context_.threads();
  auto after = trial_.x();
  multiply_transposed(problem_.P, d.x(), after, threads);
  pass::assign(threads, after,
               ((1 - step.dual) * at.linear.head(after.size()) + (step.primal - step.dual) * after)
                   .cwiseQuotient(at.allowed.head(after.size())));
  const double common = step.shorter();
  const double remaining = (1 - common) * std::max(at.excess.dual, at.excess.gap);
  return partition.max(pass::max_norm(threads, after)) <= remaining ? step
                                                                    : StepLengths{common, common};
}

}  // namespace saddle::internal::quadratic
