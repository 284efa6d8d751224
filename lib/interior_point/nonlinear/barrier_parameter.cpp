#include "interior_point/nonlinear/barrier_parameter.hpp"

#include <algorithm>

#include "linalg/passes.hpp"

namespace saddle::internal::barrier {
namespace {

// A barrier problem is solved at an error of this many μ. Then μ falls to the less of a fifth and
// its power, which is superlinear.
constexpr double solved_error = 10;
constexpr double linear_decrease = 0.2;
constexpr double superlinear_power = 1.5;

// μ stays free while the error is below this share of the worst of the last few.
constexpr double required_progress = 0.9999;
constexpr double held_share = 0.8;
constexpr double greatest_growth = 1e3;

// Where the Hessian had to be shifted, the affine step says little, and μ falls no faster than
// this.
constexpr double least_nonconvex_centering = 0.2;

// Far from feasibility, a small μ would press the iterate against its bounds.
constexpr double least_share_of_violation = 0.01;

// The gap is μ times the number of bounds. At this share of its tolerance, μ is low enough.
constexpr double gap_share = 0.4;
constexpr double lowest_barrier = 1e-30;

// Where multipliers average more than this, the dual errors are measured against them.
constexpr double large_multiplier = 100;

double mean(double sum, Index count) {
  return sum / static_cast<double>(std::max<Index>(count, 1));
}

}  // namespace

void BarrierParameter::start(double mu, bool held) {
  mu_ = mu;
  greatest_ = greatest_growth * std::max(mu, 1.0);
  free_ = !held && may_be_free_;
  recent_errors_.fill(infinity);
}

void BarrierParameter::remember(double error) {
  std::shift_left(recent_errors_.begin(), recent_errors_.end(), 1);
  recent_errors_.back() = error;
}

bool BarrierParameter::solves_barrier_problem(const Iterate& iterate, bool stationary) const {
  const double size = mean(iterate.y.lpNorm<1>() + iterate.z.sum(), problem_.m + iterate.z.size());
  const double allowed = solved_error * mu_;
  const double dual_allowed = allowed * std::max(1.0, size / large_multiplier);
  return (stationary || (primal_error_ <= allowed && dual_error_ <= dual_allowed)) &&
         ((iterate.distance.array() * iterate.z.array() - mu_).abs() <= dual_allowed).all();
}

void BarrierParameter::review(const Iterate& iterate, const Assessment& assessment,
                              Tolerance tolerance, bool negligible) {
  if (problem_.bounds.empty()) return;
  const double gap = problem_.scale * assessment.aimed_error;
  least_ = std::max(lowest_barrier, gap_share * mean(gap, iterate.z.size()));

  problem_.dual_residual(iterate, dual_residual_);
  const int threads = problem_.threads();
  dual_error_ = pass::max_norm(threads, dual_residual_);
  primal_error_ = pass::max_norm(threads, iterate.residual.cwiseProduct(problem_.weights));
  const double error = mean(pass::sum(threads, dual_residual_.cwiseAbs()), problem_.n) /
                           std::max(1.0, pass::max_norm(threads, iterate.z) / large_multiplier) +
                       mean(iterate.violation, problem_.m) + iterate.complementarity();
  const bool progressed = error <= required_progress * std::ranges::max(recent_errors_);
  if (free_) return progressed ? remember(error) : hold(iterate);

  const bool stationary = assessment.feasible && assessment.residuals.dual <= tolerance.absolute;
  if (!negligible && !solves_barrier_problem(iterate, stationary)) return;
  mu_ = std::max(least_, std::min(linear_decrease * mu_, std::pow(mu_, superlinear_power)));
  if (progressed && may_be_free_) {
    free_ = true;
    remember(error);
  }
}

double BarrierParameter::complementarity_after(const Iterate& iterate,
                                               const Direction& step) const {
  const double sum = problem_.sum_over_bounds([&](Index k, const Bound& bound) {
    return (iterate.distance[k] + step.primal_length * bound.sign * step.v[bound.entry]) *
           (iterate.z[k] + step.dual_length * step.z[k]);
  });
  return mean(sum, iterate.z.size());
}

bool BarrierParameter::is_useful(const Iterate& iterate, const Direction& corrected) const {
  return complementarity_after(iterate, corrected) <=
         mu_ + (iterate.complementarity() + predicted_) / 2;
}

void BarrierParameter::probe(const Iterate& iterate, const Direction& affine, bool convex) {
  predicted_ = complementarity_after(iterate, affine);
  const double now = iterate.complementarity();
  const double centering =
      std::clamp(std::pow(predicted_ / now, 3), convex ? 0 : least_nonconvex_centering, 1.0);
  const double floor = least_share_of_violation * std::min(now, primal_error_);
  mu_ = std::max(least_, std::min(std::max(centering * now, floor), greatest_));
}

void BarrierParameter::hold(const Iterate& iterate) {
  if (problem_.bounds.empty()) return;
  free_ = false;
  mu_ = std::max(least_, std::min(held_share * iterate.complementarity(), greatest_));
}

}  // namespace saddle::internal::barrier
