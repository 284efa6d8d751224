#include "interior_point/quadratic/predictor_corrector.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "interior_point/centrality.hpp"
#include "linalg/csc.hpp"
#include "core/tune.hpp"

namespace saddle::internal::quadratic {
namespace {

constexpr int most_factorizations_for_a_step = 3;

double barrier_after(const Iterate& iterate, const Iterate& direction, StepLengths step) {
  return ((iterate.s + step.primal * direction.s) * (iterate.z + step.dual * direction.z)).mean();
}

// Mehrotra's rule: stop where the blocking product is a small share of the mean.
double damped_step(const Array& value, const Array& inverse, const Array& change,
                   const Array& partner, const Array& partner_change, double partner_step,
                   double barrier) {
  Index k = 0;
  const double steepest = (change * inverse).minCoeff(&k);
  if (steepest >= 0) return 1;
  const double partner_after = partner[k] + partner_step * partner_change[k];
  const double kept = partner_after > 0 ? TUNE(GF, 0.01) * barrier / (partner_after * value[k]) : 1;
  return std::min(1.0, (1 - std::clamp(kept, TUNE(KMIN, 1e-6), TUNE(KMAXS, 0.05))) / -steepest);
}

}  // namespace

PredictorCorrector::PredictorCorrector(const QuadraticProgram& problem, const Bounds& bounds,
                                       NewtonSystem& newton, const Context& context)
    : problem_(problem),
      newton_(newton),
      context_(context),
      direction_(problem, bounds),
      trial_(problem, bounds),
      change_(bounds.count()),
      trial_change_(bounds.count()) {}

StepLengths PredictorCorrector::step(Iterate& iterate, const Evaluation& at) {
  const bool has_bounds = iterate.s.size() > 0;
  for (int attempt = 0; attempt < most_factorizations_for_a_step; ++attempt) {
    newton_.factor(iterate, at);
    if (has_bounds) {
      const double target = predict(iterate, at);
      correct(iterate, at, target);
      recenter(iterate, at, target);
    } else {
      newton_.solve(at, change_, direction_);
    }
    if (newton_.certify(at, change_, direction_)) break;
  }
  if (!std::isfinite(direction_.xy.sum() + direction_.z.sum())) return {};

  const StepLengths step = has_bounds ? step_lengths(iterate, at) : StepLengths{1, 1};
  iterate.x() += step.primal * direction_.x();
  iterate.s += step.primal * direction_.s;
  iterate.y() += step.dual * direction_.y();
  iterate.z += step.dual * direction_.z;
  return step;
}

// Takes the affine-scaling direction, and returns the barrier parameter that it suggests.
double PredictorCorrector::predict(const Iterate& iterate, const Evaluation& at) {
  change_ = -iterate.s * iterate.z;
  newton_.solve(at, change_, direction_);
  const double barrier = -change_.mean();
  const double shrink = barrier_after(iterate, direction_, to_boundary(direction_)) / barrier;
  // Going far below the gap that is asked for would only spoil the conditioning.
  const double enough = TUNE(ENOUGH, 1e-3) * at.allowed_gap / static_cast<double>(change_.size());
  return std::min(barrier * TUNE(SIGMAX, 1), std::max(barrier * std::pow(shrink, TUNE(SIGP, 3)), enough));
}

void PredictorCorrector::correct(const Iterate& iterate, const Evaluation& at, double target) {
  const StepLengths affine = to_boundary(direction_);
  // The second-order term describes a full step, and misleads when only a short one is possible.
  const double shorter = std::min(affine.primal, affine.dual);
  const double trust = shorter < TUNE(TRUST, 0.1) ? std::pow(shorter / TUNE(TRUST, 0.1), TUNE(TRUSTP, 1)) : 1;
  change_ = target - iterate.s * iterate.z - trust * direction_.s * direction_.z;
  newton_.solve(at, change_, direction_);
}

void PredictorCorrector::recenter(const Iterate& iterate, const Evaluation& at, double target) {
  const KktSystem& kkt = newton_.kkt();
  const int budget = corrector_budget(kkt.factorization().summary, kkt.size(), context_.options());
  StepLengths step = to_boundary(direction_);
  for (int k = 0; k < budget && std::min(step.primal, step.dual) < TUNE(GOOD, 0.9); ++k) {
    const auto hoped = [](double length) { return std::min(1.0, TUNE(GA, 1.5) * length + TUNE(GC, 0.1)); };
    trial_change_ = (iterate.s + hoped(step.primal) * direction_.s) *
                    (iterate.z + hoped(step.dual) * direction_.z);
    const double center = TUNE(GT, 0) ? std::max(target, TUNE(GT, 0) * barrier_after(iterate, direction_, step)) : target;
    trial_change_ = change_ + trial_change_.unaryExpr([center](double product) {
      return centrality_correction(product, center);
    });
    newton_.solve(at, trial_change_, trial_);

    const StepLengths reached = to_boundary(trial_);
    const double gain = reached.primal * reached.dual / (step.primal * step.dual);
    if (!(gain > 1)) return;
    std::swap(direction_, trial_);
    change_.swap(trial_change_);
    step = reached;
    if (gain < TUNE(GG, 1.1)) return;
  }
}

StepLengths PredictorCorrector::to_boundary(const Iterate& direction) const {
  return {1 / std::max(1.0, -(direction.s * newton_.inverse_s).minCoeff()),
          1 / std::max(1.0, -(direction.z * newton_.inverse_z).minCoeff())};
}

StepLengths PredictorCorrector::step_lengths(const Iterate& iterate, const Evaluation& at) {
  const Iterate& d = direction_;
  const StepLengths most = to_boundary(d);
  const double barrier = barrier_after(iterate, d, most);
  const StepLengths step{
      damped_step(iterate.s, newton_.inverse_s, d.s, iterate.z, d.z, most.dual, barrier),
      damped_step(iterate.z, newton_.inverse_z, d.z, iterate.s, d.s, most.primal, barrier)};
  if (problem_.P.nonZeros() == 0 || step.primal == step.dual || TUNE(SEP, 0) == 1) return step;

  // Unequal steps add (primal − dual)·PΔx to the dual residual. They are taken unless that is
  // large beside the residual and the complementarity that remain.
  const double common = std::min(step.primal, step.dual);
  if (TUNE(SEP, 0) == 2) return {common, common};
  auto after = trial_.x();
  multiply_transposed(problem_.P, d.x(), after, context_.threads());
  const auto residual = at.linear.head(after.size());
  after = (1 - step.dual) * residual + (step.primal - step.dual) * after;
  if (TUNE(SEP, 0) == 3) return after.norm() <= TUNE(SEPK, 1) * (1 - common) * residual.norm() ? step : StepLengths{common, common};
  after.array() /= at.allowed.head(after.size()).array();
  const double remaining = (1 - common) * std::max(at.excess.dual, TUNE(SEPG, 1) * at.excess.gap);
  return max_norm(after) <= TUNE(SEPK, 1) * remaining ? step : StepLengths{common, common};
}

}  // namespace saddle::internal::quadratic
