#include "active_set/proximal_iteration.hpp"

#include <limits>

namespace saddle::internal {
namespace {

// In units of the natural penalty. An equality makes no kink in φ, so it can be stiff at once.
constexpr Stiffness cold_stiffness{1e1, 1e5, 1e-2};
constexpr Stiffness nearby_stiffness{1e3, 1e7, 1e-4};

/// With the right active set, one step at this stiffness gains some seven digits.
constexpr Stiffness trusting_stiffness{1e8, 1e8, 1e-7};

/// Beyond this the regularization drowns in the rounding of the matrix's entries.
constexpr Stiffness utmost_stiffness{1e13, 1e13, 1e-12};

/// An error of a few dozen roundings is no reason for more steps or stiffer penalties.
constexpr double negligible_error = 1e-14;

/// Whole steps end once more than this many have failed to make fewer changes than any before.
constexpr int most_setbacks = 2;

/// A violation that outlasts so stiff a penalty makes multipliers too large ever to work off.
constexpr double largest_trusted_violation = 1e-2;

/// A subproblem is solved until its own error is this share of what it cannot remove, and below a
/// tolerance that starts at the same value and shrinks at each update.
constexpr double inner_share = 0.1;
constexpr double inner_tolerance_decrease = 0.3;

/// More steps than this are likely to be chasing rounding error, which a new center clears.
constexpr int most_inner_steps = 200;

/// A failed factorization lowers the limit of stiffness by the first; each update raises it by the
/// second, since the fault may have been that active set's alone.
constexpr double softening = 10;
constexpr double recovery = 1.5;

/// A new unit costs a factorization, which a change by less than this factor does not repay.
constexpr double tolerated_unit_drift = 30;

Stiffness stiffer(const Stiffness& stiffness, double primal, double dual) {
  return {stiffness.penalty * primal, stiffness.equality_penalty * primal,
          stiffness.proximal_weight / dual};
}

Stiffness softer_of(const Stiffness& a, const Stiffness& b) {
  return {std::min(a.penalty, b.penalty), std::min(a.equality_penalty, b.equality_penalty),
          std::max(a.proximal_weight, b.proximal_weight)};
}

}  // namespace

ProximalIteration::ProximalIteration(const ScaledProgram& program, Context& context)
    : program_(program),
      context_(context),
      subproblem_(program.form(), context),
      unit_(program.natural_penalty()),
      start_(subproblem_.center()) {}

void ProximalIteration::reload(bool matrices) {
  if (matrices) subproblem_.reload_matrices();
  const double unit = program_.natural_penalty();
  if (std::max(unit / unit_, unit_ / unit) > tolerated_unit_drift) unit_ = unit;
}

Stiffness ProximalIteration::in_units(const Stiffness& stiffness) const {
  return stiffer(stiffness, unit_, 1 / unit_);
}

void ProximalIteration::start_cold() {
  start_.x = program_.form().lb.cwiseMax(0).cwiseMin(program_.form().ub);
  start_.y.setZero();
  start_.z.setZero();
  Stiffness first = in_units(cold_stiffness);
  if (const auto penalty = context_.options().augmented_lagrangian.initial_penalty) {
    first.penalty = first.equality_penalty = *penalty;
  }
  restart(first);
}

void ProximalIteration::start_near(const Point& point) {
  start_ = point;
  restart(in_units(trusting_stiffness));
  subproblem_.guess_active_set(unit_);
  trusting_ = true;
  fewest_changes_ = std::numeric_limits<Index>::max();
  setbacks_ = 0;
}

void ProximalIteration::restart(const Stiffness& stiffness) {
  stiffness_ = stiffness;
  limit_ = in_units(utmost_stiffness);
  trusting_ = false;
  steps_ = 0;
  step_length_ = 0;
  inner_tolerance_ = inner_share;
  errors_at_center_ = {};
  subproblem_.recenter(start_, stiffness_);
  measure();
}

bool ProximalIteration::newton_step() {
  if (trusting_) return correct_active_set();
  const ProximalSubproblem::Step step = subproblem_.damped_step();
  step_length_ = step.length;
  if (!step.sound) soften();
  measure();
  if (++steps_ >= most_inner_steps) return true;
  const double outer_error = std::max(errors_.primal, errors_.proximal);
  const double wanted = std::min(inner_tolerance_, inner_share * outer_error);
  return step.sound &&
         (step.changes == 0 || errors_.gradient <= std::max(wanted, negligible_error));
}

bool ProximalIteration::correct_active_set() {
  const ProximalSubproblem::Step step = subproblem_.full_step();
  step_length_ = step.length;
  measure();
  const bool settled = step.changes == 0 || error() <= negligible_error;
  if (step.sound && settled && errors_.primal <= largest_trusted_violation) {
    trusting_ = false;
    inner_tolerance_ = 0;
    return true;
  }
  if (step.changes >= fewest_changes_) ++setbacks_;
  fewest_changes_ = std::min(fewest_changes_, step.changes);
  if (!step.sound || settled || setbacks_ > most_setbacks) restart(in_units(nearby_stiffness));
  return false;
}

void ProximalIteration::update_multipliers() {
  limit_ = softer_of(stiffer(limit_, recovery, recovery), in_units(utmost_stiffness));
  if (steps_ < most_inner_steps) {
    stiffen();
    inner_tolerance_ *= inner_tolerance_decrease;
  }
  errors_at_center_ = errors_;
  steps_ = 0;
  subproblem_.recenter(point(), stiffness_);
}

void ProximalIteration::stiffen() {
  const AugmentedLagrangianOptions& options = context_.options().augmented_lagrangian;
  const auto growth = [&](double error, double before) {
    const bool slow = error > std::max(negligible_error, options.required_decrease * before);
    return slow ? options.penalty_growth : 1;
  };
  const double primal = growth(errors_.primal, errors_at_center_.primal);
  const double dual = growth(errors_.proximal, errors_at_center_.proximal);
  stiffness_ = softer_of(stiffer(stiffness_, primal, dual), limit_);
}

void ProximalIteration::soften() {
  const double largest = std::max(stiffness_.equality_penalty / softening, unit_);
  limit_ = {largest, largest, std::min(stiffness_.proximal_weight * softening, unit_)};
  stiffness_ = softer_of(stiffness_, limit_);
  subproblem_.recenter(subproblem_.center(), stiffness_);
}

void ProximalIteration::measure() { errors_ = subproblem_.errors(std::min(unit_, 1.0)); }

}  // namespace saddle::internal
