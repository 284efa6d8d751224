#include "simplex/simplex.hpp"

#include "simplex/crossover.hpp"
#include "simplex/primal_simplex.hpp"

namespace saddle::internal::simplex {
namespace {

// These hold in the scaled LP, and then in the LP's own units, as far as the first of the tighter
// ones goes. Those are for a vertex that was refused.
constexpr double working_tolerance = 1e-7;
constexpr double tighter_tolerances[] = {1e-9, 1e-11, 1e-13};

// Each method's shifts may leave the other something to do, but ever less.
constexpr int most_handovers = 12;

// Some twenty times what a hard LP takes.
constexpr std::int64_t iterations_per_variable = 50;
constexpr std::int64_t least_iterations = 10'000;

}  // namespace

Simplex::Simplex(const ConicForm& lp, ScaleFactors factors, Context& context)
    : context_(context),
      scaled_(lp, std::move(factors)),
      tableau_(scaled_.form(), context.statistics),
      dual_(tableau_) {}

void Simplex::start_cold() {
  const ConicForm& lp = scaled_.form();
  Basis logicals{.rows = std::vector(tableau_.rows, BasisStatus::basic)};
  for (int j = 0; j < tableau_.columns; ++j) {
    const bool upper_is_nearer = std::abs(lp.ub[j]) < std::abs(lp.lb[j]);
    logicals.columns.push_back(upper_is_nearer ? BasisStatus::upper : BasisStatus::lower);
  }
  start_from(logicals);
  start_ = Start::cold;
}

void Simplex::start_from(const Basis& basis) {
  tableau_.restore_bounds();
  tableau_.set_basis(basis);
  dual_.reset_weights();
  start_ = Start::warm;
  computed_ = false;
}

void Simplex::start_near(const Point& point, const Basis& guess) {
  const Point& scaled = scaled_.transform(point);
  tableau_.restore_bounds();
  cross_over(tableau_, scaled, scaled_.form().A * scaled.x, guess, context_);
  // From zero, whole numbers stay whole, where correcting the pushed values would leave rounding.
  for (const int j : tableau_.basic) tableau_.x[j] = 0;
  tableau_.compute_primal();
  dual_.reset_weights();
  start_ = Start::near_optimal;
  computed_ = false;
}

void Simplex::reload_vectors() {
  scaled_.reload_vectors();
  start_ = Start::warm;
  computed_ = false;
}

void Simplex::remove_shifts() {
  if (tableau_.needs_factor()) tableau_.factor();
  tableau_.restore_costs();
  tableau_.restore_bounds();
  tableau_.rest_at_nearest_bounds();
  tableau_.compute_primal();
  tableau_.compute_dual();
  computed_ = true;
}

// The dual method removes primal violations, and the primal method what is then left.
Outcome Simplex::reach(Tolerances tolerances, Run& run) {
  run.tolerances = tolerances;
  if (!computed_) remove_shifts();
  for (int handover = 0; handover < most_handovers; ++handover) {
    if (!tableau_.x.allFinite() || !tableau_.d.allFinite()) break;
    const bool feasible = tableau_.largest_primal_violation() <= tolerances.primal;
    if (feasible && tableau_.largest_dual_violation() <= tolerances.dual) return Outcome::optimal;
    computed_ = false;
    Outcome outcome{};
    if (feasible && start_ != Start::cold) {
      outcome = PrimalSimplex(tableau_, run).optimize();
      dual_.reset_weights();
    } else {
      outcome = run_dual(run);
    }
    start_ = Start::near_optimal;
    remove_shifts();
    if (outcome != Outcome::optimal) return outcome;
  }
  return Outcome::stuck;
}

// Near the optimum, dual infeasibilities are small, and shifting them away disturbs the least.
Outcome Simplex::run_dual(Run& run) {
  if (start_ == Start::near_optimal) return dual_.optimize(run);
  if (dual_.flip_to_feasibility(run.tolerances.dual)) tableau_.compute_primal();
  if (start_ == Start::cold) dual_.perturb_costs(run);
  if (tableau_.largest_dual_violation() > run.tolerances.dual &&
      dual_.seek_dual_feasibility(run) == Outcome::ended) {
    return Outcome::ended;
  }
  return dual_.optimize(run);
}

// Tighter ones, if the unscaling would magnify a violation beyond the working tolerance.
Tolerances Simplex::tolerances_in_own_units() const {
  const ScaleFactors& factors = scaled_.factors();
  Tolerances wanted{working_tolerance, working_tolerance};
  for (int j = 0; j < tableau_.variables; ++j) {
    const int i = j - tableau_.columns;
    const double unit = i < 0 ? factors.columns[j] : 1 / factors.rows[i];
    if (tableau_.primal_violation(j) * unit > working_tolerance) {
      wanted.primal = tighter_tolerances[0];
    }
    if (tableau_.dual_violation(j) > working_tolerance * unit * factors.cost) {
      wanted.dual = tighter_tolerances[0];
    }
  }
  return wanted;
}

Outcome Simplex::optimize(Monitor& monitor, double budget) {
  const Monitor::Scope scope(monitor, scaled_);
  monitor.allow_iterations(least_iterations + iterations_per_variable * tableau_.variables);
  Run run(tableau_, monitor, context_, budget);
  return reach({working_tolerance, working_tolerance}, run);
}

bool Simplex::offer(Monitor& monitor) {
  const Monitor::Scope scope(monitor, scaled_);
  return monitor.offer_vertex(tableau_.point(), tableau_.basis());
}

bool Simplex::solve(Monitor& monitor) {
  Outcome outcome = optimize(monitor);
  const Monitor::Scope scope(monitor, scaled_);
  const auto is_accepted_at = [&](Tolerances tolerances) {
    Run run(tableau_, monitor, context_);
    if (outcome == Outcome::optimal) outcome = reach(tolerances, run);
    return outcome != Outcome::ended && monitor.offer_vertex(tableau_.point(), tableau_.basis());
  };
  if (is_accepted_at(tolerances_in_own_units())) return true;
  for (const double tolerance : tighter_tolerances) {
    if (outcome != Outcome::optimal || monitor.last().optimal() || !monitor.resume()) break;
    leave_remote_bounds(tableau_);
    tableau_.factor();
    remove_shifts();
    if (is_accepted_at({tolerance, tolerance})) return true;
  }
  if (outcome == Outcome::ended) monitor.offer(tableau_.point());
  return false;
}

}  // namespace saddle::internal::simplex
