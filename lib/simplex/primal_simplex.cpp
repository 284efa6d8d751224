#include "simplex/primal_simplex.hpp"

namespace saddle::internal::simplex {
namespace {

constexpr double least_primal_pivot = 1e-7;
constexpr double least_fresh_primal_pivot = 1e-10;

// Devex weights only grow. One that is this many times too large calls for a new reference.
constexpr double most_overestimate = 100;

}  // namespace

PrimalSimplex::PrimalSimplex(Tableau& tableau, Run& run)
    : tableau_(tableau),
      run_(run),
      weights_(tableau.variables),
      in_reference_(tableau.variables),
      gains_(tableau.variables) {}

Outcome PrimalSimplex::optimize() {
  reset_reference();
  start();
  bool recomputed = true, set_aside = false;
  while (!run_.keeps_breaking()) {
    const int entering = gains_.best();
    if (entering < 0 && recomputed) return set_aside ? Outcome::stuck : Outcome::optimal;
    if (entering >= 0) {
      const Attempt attempt = bring_in(entering);
      if (attempt == Attempt::ended) return Outcome::ended;
      if (attempt == Attempt::stepped) {
        recomputed = false;
        if (!tableau_.needs_factor()) continue;
      } else if (tableau_.is_freshly_factored()) {
        gains_.set(entering, 0);
        run_.count_failure();
        set_aside = true;
        continue;
      }
      tableau_.factor();
    }
    recompute();
    recomputed = true;
    set_aside = false;
  }
  return Outcome::stuck;
}

PrimalSimplex::Attempt PrimalSimplex::bring_in(int entering) {
  Tableau& t = tableau_;
  const double direction = t.d[entering] < 0 ? 1 : -1;
  const double range = t.upper[entering] - t.lower[entering];
  const double least = t.is_freshly_factored() ? least_fresh_primal_pivot : least_primal_pivot;
  t.compute_column(entering);
  const Blocker leaving = primal_ratio_test(t, direction, {run_.tolerances.primal, least, range});
  if (leaving.index >= 0) {
    t.compute_inverse_row(leaving.index);
    t.compute_row();
    if (!t.confirms_pivot(leaving.index, entering)) return Attempt::failed;
  } else if (range == infinity) {
    return run_.offer_ray(entering, direction) ? Attempt::ended : Attempt::failed;
  }
  if (!run_.proceed()) return Attempt::ended;

  if (leaving.index >= 0) {
    step(entering, direction, leaving);
    if (run_.stalls(leaving.length > cancellation_noise)) perturb_bounds();
  } else {
    t.move_primal(entering, direction * range);
    t.rest_at(entering, direction > 0 ? BasisStatus::upper : BasisStatus::lower);
    rate(entering);
  }
  return Attempt::stepped;
}

void PrimalSimplex::step(int entering, double direction, Blocker leaving) {
  Tableau& t = tableau_;
  const int position = leaving.index, variable = t.basic[position];
  const double pivot = t.column[position];
  double& bound = direction * pivot > 0 ? t.lower[variable] : t.upper[variable];
  if (leaving.length > 0) {
    t.move_primal(entering, direction * leaving.length);
    t.x[variable] = bound;
  } else if (t.lower[variable] == t.upper[variable]) {
    t.lower[variable] = t.upper[variable] = t.x[variable];
  } else {
    bound = t.x[variable];  // a step backwards would undo progress
  }
  t.move_dual(position, t.d[entering] / pivot);
  update_weights(position, entering);
  t.exchange(position, entering, pivot);
  for (const int j : t.row.nonzeros()) rate(j);
  rate(variable);
}

void PrimalSimplex::update_weights(int position, int entering) {
  const Tableau& t = tableau_;
  double exact = in_reference_[entering];
  for (const int p : t.column.nonzeros()) {
    exact += in_reference_[t.basic[p]] * t.column[p] * t.column[p];
  }
  exact = std::max(exact, 1.0);
  if (weights_[entering] > most_overestimate * exact) return reset_reference();
  const double unit = exact / (t.column[position] * t.column[position]);
  for (const int j : t.row.nonzeros()) {
    weights_[j] = std::max(weights_[j], unit * t.row[j] * t.row[j]);
  }
  weights_[t.basic[position]] = std::max(unit, 1.0);
}

void PrimalSimplex::reset_reference() {
  weights_.setOnes();
  for (int j = 0; j < tableau_.variables; ++j) {
    in_reference_[j] = !tableau_.is_basic(j);
    rate(j);
  }
}

// A fixed variable stays fixed: once it has left it never returns, so it is part of no cycle.
void PrimalSimplex::perturb_bounds() {
  Tableau& t = tableau_;
  for (const int j : t.basic) {
    if (t.lower[j] == t.upper[j]) continue;
    const double room = run_.perturbation(t.x[j], run_.tolerances.primal);
    t.lower[j] = std::min(t.lower[j], t.x[j] - room);
    t.upper[j] = std::max(t.upper[j], t.x[j] + room);
  }
}

void PrimalSimplex::recompute() {
  tableau_.rest_at_nearest_bounds();
  tableau_.compute_primal();
  tableau_.compute_dual();
  start();
}

// Shifts each bound that is violated, and rates every variable.
void PrimalSimplex::start() {
  Tableau& t = tableau_;
  for (const int j : t.basic) {
    if (t.primal_violation(j) <= run_.tolerances.primal) continue;
    t.lower[j] = std::min(t.lower[j], t.x[j]);
    t.upper[j] = std::max(t.upper[j], t.x[j]);
  }
  for (int j = 0; j < t.variables; ++j) rate(j);
}

void PrimalSimplex::rate(int variable) {
  const double gain = tableau_.dual_violation(variable);
  gains_.set(variable, gain > run_.tolerances.dual ? gain * gain / weights_[variable] : 0);
}

}  // namespace saddle::internal::simplex
