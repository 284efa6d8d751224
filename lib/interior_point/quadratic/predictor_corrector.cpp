#include "interior_point/quadratic/predictor_corrector.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "interior_point/centrality.hpp"
#include "linalg/csc.hpp"

namespace saddle::internal::quadratic {
namespace {

constexpr int most_factorizations_for_a_step = 3;

// Aiming below this share of the allowed gap would only spoil the conditioning.
constexpr double least_useful_gap = 1e-3;

// The second-order term describes a full step, and is scaled down when the affine one is shorter
// than this.
constexpr double trusted_affine_step = 0.2;

// Centrality correctors stop at a step this long, or when the product of the lengths grows by less.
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
      direction_(problem, bounds),
      trial_(problem, bounds) {}

StepLengths PredictorCorrector::step(Iterate& iterate, const Evaluation& at) {
  const bool has_bounds = bounds_.count() > 0;
  for (int attempt = 0; attempt < most_factorizations_for_a_step; ++attempt) {
    newton_.factor(iterate, at);
    if (has_bounds) {
      const double target = predict(iterate, at);
      correct(at, target);
      recenter(iterate, at, target);
    } else {
      newton_.solve(at, direction_);
    }
    if (newton_.certify(at, direction_)) break;
  }
  if (!std::isfinite(pass::sum(context_.threads(), direction_.xy))) return {};

  const StepLengths step = has_bounds ? step_lengths(iterate, at) : StepLengths{1, 1};
  iterate.advance(direction_, step.primal, step.dual, context_.threads());
  return step;
}

// Takes the affine-scaling direction, and returns the barrier parameter that it suggests.
double PredictorCorrector::predict(const Iterate& iterate, const Evaluation& at) {
  pass::assign(context_.threads(), direction_.change, -iterate.s * iterate.z);
  newton_.solve(at, direction_);
  const auto count = static_cast<double>(bounds_.count());
  const double barrier = at.complementarity / count;
  const double shrink = barrier_within_reach(iterate) / barrier;
  const double enough = least_useful_gap * at.allowed_gap / count;
  return std::min(barrier, std::max(barrier * shrink * shrink * shrink, enough));
}

void PredictorCorrector::correct(const Evaluation& at, double target) {
  const double trust = std::min(1.0, direction_.reach().shorter() / trusted_affine_step);
  pass::assign(context_.threads(), direction_.change,
               direction_.change + (target - trust * direction_.s * direction_.z));
  newton_.solve(at, direction_);
}

void PredictorCorrector::recenter(const Iterate& iterate, const Evaluation& at, double target) {
  const KktSystem& kkt = newton_.kkt();
  const int budget = corrector_budget(kkt.factorization().summary, kkt.size(), context_.options());
  for (int round = 0; round < budget && direction_.reach().shorter() < long_enough_step; ++round) {
    const StepLengths step = direction_.reach();
    const double primal = std::min(1.0, 1.5 * step.primal + 0.1);
    const double dual = std::min(1.0, 1.5 * step.dual + 0.1);
    bounds_.for_tiles(context_.threads(), [&](Index begin, Index end) {
      for (Index k = begin; k < end; ++k) {
        const double product =
            (iterate.s[k] + primal * direction_.s[k]) * (iterate.z[k] + dual * direction_.z[k]);
        trial_.change[k] = direction_.change[k] + centrality_correction(product, target);
      }
    });
    newton_.solve(at, trial_);

    const double gain = trial_.reach().primal * trial_.reach().dual / (step.primal * step.dual);
    if (gain > 1) std::swap(direction_, trial_);
    if (!(gain > least_corrector_gain)) return;
  }
}

double PredictorCorrector::barrier_within_reach(const Iterate& iterate) const {
  const StepLengths step = direction_.reach();
  const auto products =
      (iterate.s + step.primal * direction_.s) * (iterate.z + step.dual * direction_.z);
  return pass::sum(context_.threads(), products) / static_cast<double>(bounds_.count());
}

StepLengths PredictorCorrector::step_lengths(const Iterate& iterate, const Evaluation& at) {
  const Direction& d = direction_;
  const StepLengths reach = d.reach();
  const double barrier = barrier_within_reach(iterate);
  StepLengths step{1, 1};
  if (const Index k = d.primal.bound; k >= 0) {
    step.primal =
        damped_step(d.primal, iterate.s[k] * (iterate.z[k] + reach.dual * d.z[k]), barrier);
  }
  if (const Index k = d.dual.bound; k >= 0) {
    step.dual = damped_step(d.dual, iterate.z[k] * (iterate.s[k] + reach.primal * d.s[k]), barrier);
  }
  if (problem_.P.nonZeros() == 0 || step.primal == step.dual) return step;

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
  return pass::max_norm(threads, after) <= remaining ? step : StepLengths{common, common};
}

}  // namespace saddle::internal::quadratic
