#include "simplex/dual_simplex.hpp"

namespace saddle::internal::simplex {
namespace {

// Updated factors are trusted with fewer digits than fresh ones.
constexpr double least_dual_pivot = 1e-7;
constexpr double least_fresh_dual_pivot = 1e-10;

// Cancellation in the recurrence must not make a row look attractive.
constexpr double least_weight = 1e-4;

// A row whose weight proves to have been below this share of the truth competes again.
constexpr double least_weight_accuracy = 0.25;

// In phase 1 a free variable's wide box brings it into the basis early.
constexpr double free_box = 1000;

}  // namespace

DualSimplex::DualSimplex(Tableau& tableau)
    : tableau_(tableau),
      weights_(Vector::Ones(tableau.rows)),
      violations_(tableau.rows),
      flip_effect_(tableau.rows),
      overlaps_(tableau.rows) {}

Outcome DualSimplex::optimize(Run& run) {
  Tableau& t = tableau_;
  start(run);
  bool recomputed = true, set_aside = false;
  while (!run.keeps_breaking()) {
    const int position = choose_leaving();
    if (position < 0 && recomputed) return set_aside ? Outcome::stuck : Outcome::optimal;
    if (position >= 0) {
      const int leaving = t.basic[position];
      const double direction = t.x[leaving] > t.upper[leaving] ? 1 : -1;
      const bool fresh = t.is_freshly_factored();
      t.compute_row();
      const Blocker entering =
          ratio_test_.choose(t, direction, t.primal_violation(leaving),
                             {tolerances_.dual, fresh ? least_fresh_dual_pivot : least_dual_pivot});
      if (entering.index < 0 && run.offer_infeasibility(-direction)) return Outcome::ended;
      if (entering.index >= 0 && t.confirms_pivot(position, entering.index)) {
        if (!run.proceed()) return Outcome::ended;
        step(position, direction, entering);
        if (run.stalls(entering.length > cancellation_noise)) perturb_costs(run);
        recomputed = false;
        if (!t.needs_factor()) continue;
      } else if (fresh) {
        violations_.set(position, 0);
        run.count_failure();
        set_aside = true;
        continue;
      }
      t.factor();
    }
    recompute(run);
    recomputed = true;
    set_aside = false;
  }
  return Outcome::stuck;
}

// With every bound replaced by a small box at zero, the dual objective is minus the sum of the dual
// infeasibilities, and any basis is dual feasible (Fourer, 1994).
Outcome DualSimplex::seek_dual_feasibility(Run& run) {
  Tableau& t = tableau_;
  for (int j = 0; j < t.variables; ++j) {
    const double box = std::isinf(t.lower[j]) && std::isinf(t.upper[j]) ? free_box : 1;
    t.lower[j] = std::isinf(t.lower[j]) ? -box : 0;
    t.upper[j] = std::isinf(t.upper[j]) ? box : 0;
    if (t.is_basic(j)) {
      t.x[j] = 0;
    } else {
      t.rest_at(j, t.d[j] < 0 ? BasisStatus::upper : BasisStatus::lower);
    }
  }
  t.compute_primal();
  const Outcome outcome = optimize(run);
  t.restore_bounds();
  flip_to_feasibility(0);
  t.compute_primal();
  return outcome;
}

void DualSimplex::perturb_costs(Run& run) {
  Tableau& t = tableau_;
  for (int j = 0; j < t.variables; ++j) {
    if (t.motion[j] != up && t.motion[j] != down) continue;
    const double shift = t.heading(j) * run.perturbation(t.cost[j], run.tolerances.dual);
    t.cost[j] += shift;
    t.d[j] += shift;
  }
}

bool DualSimplex::flip_to_feasibility(double tolerance) {
  Tableau& t = tableau_;
  bool moved = false;
  for (int j = 0; j < t.variables; ++j) {
    if (t.dual_violation(j) <= tolerance || !t.is_boxed(j)) continue;
    t.rest_at(j, t.d[j] < 0 ? BasisStatus::upper : BasisStatus::lower);
    moved = true;
  }
  return moved;
}

void DualSimplex::recompute(Run& run) {
  tableau_.rest_at_nearest_bounds();
  tableau_.compute_dual();
  flip_to_feasibility(tolerances_.dual);
  tableau_.compute_primal();
  start(run);
}

// Shifts each cost whose reduced cost is infeasible, and rates every row.
void DualSimplex::start(Run& run) {
  Tableau& t = tableau_;
  tolerances_ = run.tolerances;
  for (int j = 0; j < t.variables; ++j) {
    if (t.dual_violation(j) <= tolerances_.dual) continue;
    const double wanted =
        t.motion[j] == either ? 0 : t.heading(j) * run.perturbation(0, tolerances_.dual);
    t.cost[j] += wanted - std::exchange(t.d[j], wanted);
  }
  for (int position = 0; position < t.rows; ++position) rate(position);
}

void DualSimplex::rate(int position) {
  const double violation = tableau_.primal_violation(tableau_.basic[position]);
  violations_.set(position,
                  violation > tolerances_.primal ? violation * violation / weights_[position] : 0);
}

// Leaves the row of B⁻¹ in the tableau.
int DualSimplex::choose_leaving() {
  while (true) {
    const int position = violations_.best();
    if (position < 0) return position;
    tableau_.compute_inverse_row(position);
    const double exact = std::max(tableau_.inverse_row.squared_norm(), least_weight);
    if (!(std::exchange(weights_[position], exact) < least_weight_accuracy * exact))
      return position;
    rate(position);
  }
}

void DualSimplex::step(int position, double direction, Blocker entering) {
  Tableau& t = tableau_;
  const int leaving = t.basic[position], variable = entering.index;
  if (entering.length > 0) {
    t.move_dual(position, direction * entering.length);
  } else {
    t.cost[variable] -= t.d[variable];  // a step backwards would undo progress
  }
  flip_bounds();
  update_weights(position);

  const double bound = direction > 0 ? t.upper[leaving] : t.lower[leaving];
  t.move_primal(variable, (t.x[leaving] - bound) / t.column[position]);
  t.x[leaving] = bound;
  t.exchange(position, variable, t.column[position]);
  for (const int p : t.column.nonzeros()) rate(p);
}

void DualSimplex::flip_bounds() {
  Tableau& t = tableau_;
  if (ratio_test_.flips().empty()) return;
  flip_effect_.clear();
  for (const int j : ratio_test_.flips()) {
    const double before = t.x[j];
    t.rest_at(j, t.motion[j] == up ? BasisStatus::upper : BasisStatus::lower);
    t.add_column(j, t.x[j] - before, flip_effect_);
  }
  t.solve(flip_effect_);
  for (const int p : flip_effect_.nonzeros()) {
    t.x[t.basic[p]] -= flip_effect_[p];
    rate(p);
  }
}

// Row p of the new B⁻¹ is the old one less column[p] / pivot times the leaving row.
void DualSimplex::update_weights(int position) {
  Tableau& t = tableau_;
  overlaps_.clear();
  for (const int i : t.inverse_row.nonzeros()) overlaps_.insert(i, t.inverse_row[i]);
  t.solve(overlaps_);
  const double inverse_pivot = 1 / t.column[position], weight = weights_[position];
  for (const int p : t.column.nonzeros()) {
    const double ratio = t.column[p] * inverse_pivot;
    weights_[p] = std::max(weights_[p] + ratio * (ratio * weight - 2 * overlaps_[p]), least_weight);
  }
  weights_[position] = std::max(weight * inverse_pivot * inverse_pivot, least_weight);
}

}  // namespace saddle::internal::simplex
