#include "interior_point/nonlinear/filter_search.hpp"

#include <algorithm>

#include "smooth/line_search.hpp"

namespace saddle::internal::barrier {
namespace {

// These are the values of the paper, with its symbols.
constexpr double violation_floor = 1e-4;    // θ_min, over the first violation
constexpr double violation_margin = 1e-5;   // γ_θ
constexpr double merit_margin = 1e-8;       // γ_φ
constexpr double armijo_share = 1e-8;       // η_φ
constexpr double violation_exponent = 1.1;  // s_θ
constexpr double slope_exponent = 2.3;      // s_φ
constexpr double step_safety = 0.05;        // γ_α
constexpr double correction_gain = 0.99;    // κ_soc
constexpr int most_corrections = 4;         // p_max

// θ_max, over the first violation. With the paper's 1e4, one long step can trade all feasibility
// for a lower objective, and the way back takes thousands.
constexpr double violation_ceiling = 10;

// No gain in feasibility is worth multiplying the barrier objective by this.
constexpr double merit_explosion = 1e5;

// A filter that cuts so many steps in a row holds entries from far away, and is emptied.
constexpr int most_blocked_steps = 5;

constexpr std::size_t filter_capacity = 256;
constexpr int most_halvings = 60;

}  // namespace

void FilterSearch::start(const Primal& point) {
  greatest_violation_ = violation_ceiling * std::max(1.0, point.violation);
  small_violation_ = violation_floor * std::max(1.0, point.violation);
  filter_.clear();
  filter_.reserve(filter_capacity);
  blocked_steps_ = 0;
}

void FilterSearch::bar(const Primal& point, double mu) {
  const Entry entry{(1 - violation_margin) * point.violation,
                    point.merit(mu) - merit_margin * point.violation};
  std::erase_if(filter_, [&](const Entry& old) {
    return old.violation >= entry.violation && old.merit >= entry.merit;
  });
  if (filter_.size() == filter_capacity) filter_.erase(filter_.begin());
  filter_.push_back(entry);
}

bool FilterSearch::admits(const Primal& point, double mu) const {
  return std::ranges::all_of(filter_, [&](const Entry& entry) {
    return point.violation < entry.violation || point.merit(mu) < entry.merit;
  });
}

void FilterSearch::aim(const Iterate& iterate, const Direction& direction, double mu) {
  const auto x = iterate.v.head(problem_.n);
  const int threads = problem_.threads();
  const Vector& gradient = problem_.evaluator.gradient(x);
  slope_ =
      problem_.scale * pass::sum(threads, gradient.cwiseProduct(direction.v.head(problem_.n))) +
      mu * problem_.barrier_slope(iterate, direction.v);
  violation_noise_ =
      value_noise(pass::max_norm(threads, iterate.v)) * pass::sum(threads, problem_.weights);
}

bool FilterSearch::accept(const Iterate& iterate, double mu, double length) {
  const double merit = iterate.merit(mu);
  const double change = trial.merit(mu) - merit;
  const double noise = value_noise(merit);
  if (trial.violation > greatest_violation_ || change > merit_explosion * (1 + std::abs(merit))) {
    return false;
  }
  const bool descends = slope_ < 0 && length * std::pow(-slope_, slope_exponent) >
                                          std::pow(iterate.violation, violation_exponent);
  const bool armijo = change <= armijo_share * length * slope_;
  const bool improves = descends && iterate.violation <= small_violation_
                            ? armijo
                            : trial.violation < (1 - violation_margin) * iterate.violation ||
                                  change < -merit_margin * iterate.violation;
  // Where rounding hides the change in both measures, Newton's step is trusted.
  const bool imperceptible =
      std::abs(slope_) <= noise && change <= noise && trial.violation <= violation_noise_;
  if (!imperceptible) {
    if (!improves) return false;
    if (!admits(trial, mu)) {
      blocked_ = true;
      return false;
    }
  }
  if (!problem_.evaluator.is_differentiable(trial.v.head(problem_.n))) return false;
  if (!imperceptible && !(descends && armijo)) bar(iterate, mu);
  return true;
}

// The curvature of the rows can spoil a good step (the Maratos effect). Solving again for the
// residual that the step really left bends it back.
bool FilterSearch::correct(const Iterate& iterate, double mu, Direction& direction) {
  double length = direction.primal_length;
  corrected_residual_ = iterate.residual;
  for (int count = 0; count < most_corrections; ++count) {
    const double violation = trial.violation;
    corrected_residual_ = length * corrected_residual_ + trial.residual;
    if (!solver_.solve(iterate, mu, corrected_residual_, corrected_)) return false;
    length = corrected_.primal_length;
    if (!problem_.move(iterate, length, corrected_.v, trial)) return false;
    if (accept(iterate, mu, direction.primal_length)) {
      std::swap(direction, corrected_);
      return true;
    }
    if (trial.violation > correction_gain * violation) return false;
  }
  return false;
}

double FilterSearch::shortest_step(const Iterate& iterate) const {
  double length = violation_margin;
  if (slope_ < 0) {
    length = std::min(length, merit_margin * iterate.violation / -slope_);
    if (iterate.violation <= small_violation_) {
      length = std::min(length, std::pow(iterate.violation, violation_exponent) /
                                    std::pow(-slope_, slope_exponent));
    }
  }
  return step_safety * length;
}

double FilterSearch::try_longest(const Iterate& iterate, double mu, const Direction& direction) {
  aim(iterate, direction, mu);
  const double length = direction.primal_length;
  return problem_.move(iterate, length, direction.v, trial) && accept(iterate, mu, length) ? length
                                                                                           : 0;
}

double FilterSearch::search(const Iterate& iterate, double mu, Direction& direction) {
  blocked_steps_ = std::exchange(blocked_, false) ? blocked_steps_ + 1 : 0;
  if (blocked_steps_ >= most_blocked_steps) clear();

  aim(iterate, direction, mu);
  const double shortest = shortest_step(iterate);
  double length = direction.primal_length;
  for (int count = 0; count < most_halvings; ++count) {
    if (problem_.move(iterate, length, direction.v, trial)) {
      if (accept(iterate, mu, length)) return length;
      const bool bent = trial.violation >= iterate.violation && trial.violation > violation_noise_;
      if (count == 0 && bent && correct(iterate, mu, direction)) return direction.primal_length;
    }
    length /= 2;
    if (length < shortest) break;
  }
  return 0;
}

}  // namespace saddle::internal::barrier
