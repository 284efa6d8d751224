#include "presolve/reductions/reductions.hpp"

namespace saddle::internal {
namespace {

// A pivot is at least this share of the largest entry in its row.
constexpr double least_pivot = 0.01;

// Where a substitution can fill in, each feeds the next, and weak pivots compound: on a discretized
// PDE they would amount to shooting.
constexpr double least_filling_pivot = 0.5;

// Rows and columns beyond this are not substituted, unless the other is a doubleton or less.
constexpr int longest_substituted_line = 60;

// The rows that keep a variable from moving in one direction.
struct Resistance {
  int rows = 0;
  Term last{};
};

// A variable that gains by moving one way goes as far as it can, if no row resists. If one row does
// and there is no bound, that row is tight.
bool reduce_dominated_column(ReducibleProgram& qp, int j) {
  const Interval slope = qp.slope(j);
  for (const double direction : {-1.0, 1.0}) {
    if (direction * slope.end(direction) > 0) continue;
    Resistance resistance;
    for (const Term term : qp.A.column(j)) {
      if (qp.is_conic(term.index)) return false;
      if (std::isinf(qp.row_bounds[term.index].end(direction * term.value))) continue;
      resistance.last = term;
      if (++resistance.rows > 1) break;
    }
    const double bound = qp.bounds[j].end(direction);
    const bool costless = slope == Interval{0, 0};
    if (resistance.rows == 0 && std::abs(bound) < (costless ? qp.remote : infinity)) {
      qp.fix_column(j, bound);
      return true;
    }
    if (std::isfinite(bound) || qp.is_quadratic(j)) continue;
    if (resistance.rows == 0 && costless) {
      qp.absorb_rows(j, direction);
      return true;
    }
    if (resistance.rows == 1) {
      const auto [i, value] = resistance.last;
      const double side = qp.row_bounds[i].end(direction * value);
      qp.set_row_bounds(i, {side, side});
    }
  }
  return false;
}

// Those of a variable's bounds in `needed` that none of its rows implies.
Interval needed_bounds(ReducibleProgram& qp, int j, Interval needed) {
  const Interval own = qp.bounds[j];
  for (const auto [i, value] : qp.A.column(j)) {
    if (needed.is_free()) break;
    const Activity& activity = qp.activity(i);
    if (!activity.constrains(qp.row_bounds[i]) || qp.is_conic(i)) continue;
    const Interval term = qp.row_bounds[i] - activity.without(own.times(value));
    const Interval allowed = needed.times(value);
    // Terms so large that their rounding would hide a real difference show nothing.
    const auto terms = [&](double side) { return std::min(activity.terms(side), 1e4); };
    if (at_most(allowed.lower, term.lower, terms(+1)) && activity.terms(+1) < qp.remote) {
      needed.end(-value) = std::copysign(infinity, -value);
    }
    if (at_most(term.upper, allowed.upper, terms(-1)) && activity.terms(-1) < qp.remote) {
      needed.end(value) = std::copysign(infinity, value);
    }
  }
  return needed;
}

bool is_implied_free(ReducibleProgram& qp, int j) {
  return needed_bounds(qp, j, qp.binding_bounds(j)).is_free();
}

// It returns at the first large entry, so a long row of weak slacks is not walked for each.
bool is_sound_pivot(ReducibleProgram& qp, Term pivot, int j) {
  const bool can_fill =
      std::int64_t{qp.A.row_size(pivot.index) - 2} * (qp.A.column_size(j) - 2) > 2;
  const double most = std::abs(pivot.value) / (can_fill ? least_filling_pivot : least_pivot);
  if (qp.A.row_size(pivot.index) > longest_substituted_line)
    return qp.row_norm(pivot.index) <= most;
  for (const Term term : qp.A.row(pivot.index)) {
    if (std::abs(term.value) > most) return false;
  }
  return true;
}

// Whether solving row i for variable j, and dropping the row, adds at most so many entries.
bool has_little_fill(ReducibleProgram& qp, int i, int j, int most_fill) {
  const int others = qp.A.column_size(j) - 1, rest = qp.A.row_size(i) - 1;
  int allowed = others + rest + 1 + most_fill;
  if (std::int64_t{others} * rest <= allowed) return true;
  if (std::max(others, rest) > longest_substituted_line || most_fill == 0) return false;
  const Line row = qp.A.row(i);
  for (const Term other : qp.A.column(j)) {
    if (other.index == i) continue;
    for (const Term term : row) {
      if (qp.A(other.index, term.index) == 0 && --allowed < 0) return false;
    }
  }
  return true;
}

// Absorbing each in its turn would save the row as many times.
void merge_other_slacks(ReducibleProgram& qp, int j, Term entry) {
  std::vector<Term> others;
  for (const Term term : qp.A.row(entry.index)) {
    const int k = term.index;
    if (k != j && qp.A.column_size(k) == 1 && qp.cost[k] == 0 && !qp.is_quadratic(k))
      others.push_back(term);
  }
  for (const auto [k, value] : others) qp.merge_column(k, j, value / entry.value);
}

// A variable in one row alone is that row's slack.
void reduce_singleton(ReducibleProgram& qp, int j) {
  const Term entry = qp.A.column(j)[0];
  const int i = entry.index;
  if (qp.is_conic(i)) return;
  if (!qp.row_bounds[i].is_point() && qp.cost[j] == 0) {
    merge_other_slacks(qp, j, entry);
    return qp.absorb_slack(i, j);
  }
  const bool is_free = is_implied_free(qp, j);
  const double side = qp.row_bounds[i].end(-qp.cost[j] * entry.value);
  if (!(qp.row_bounds[i].is_point() || (is_free && std::isfinite(side)))) return;
  if (!is_sound_pivot(qp, entry, j)) return;
  qp.set_row_bounds(i, {side, side});
  qp.substitute(i, j, is_free);
}

// Solves the shortest equality for the variable: a doubleton, or any if its bounds are implied.
void substitute_column(ReducibleProgram& qp, int j, int most_fill) {
  const auto shortest_equality = [&](const auto& suits) {
    int best = -1;
    for (const Term term : qp.A.column(j)) {
      const int i = term.index;
      if (!qp.row_bounds[i].is_point() || (best >= 0 && qp.A.row_size(i) >= qp.A.row_size(best))) {
        continue;
      }
      if (suits(term)) best = i;
    }
    return best;
  };
  const int shortest = shortest_equality([](Term) { return true; });
  if (shortest < 0) return;
  if (qp.A.row_size(shortest) > longest_substituted_line + 1 && qp.A.column_size(j) > 2) return;
  const bool is_free = is_implied_free(qp, j);
  if (!is_free && qp.A.row_size(shortest) > 2) return;
  const int i = shortest_equality([&](Term term) {
    return (is_free || qp.A.row_size(term.index) == 2) && is_sound_pivot(qp, term, j);
  });
  if (i < 0) return;
  // Of a doubleton's variables, the one with fewer entries should go.
  for (const Term term : qp.A.row_size(i) == 2 ? qp.A.row(i) : Line{}) {
    if (qp.A.column_size(j) > longest_substituted_line + qp.A.column_size(term.index)) return;
  }
  if (has_little_fill(qp, i, j, most_fill)) qp.substitute(i, j, is_free);
}

}  // namespace

void reduce_column(ReducibleProgram& qp, int j, int most_fill) {
  const Interval bounds = qp.bounds[j];
  if (bounds.is_point()) return qp.fix_column(j, bounds.lower);
  if (qp.A.column_size(j) == 0) {
    if (const std::optional<double> best = qp.lone_minimizer(j)) return qp.fix_column(j, *best);
  }
  if (reduce_dominated_column(qp, j) || qp.is_quadratic(j) || qp.A.column_size(j) == 0) return;
  if (qp.A.column_size(j) == 1) return reduce_singleton(qp, j);
  if (qp.can_afford_more()) substitute_column(qp, j, most_fill);
}

void drop_implied_bounds(ReducibleProgram& qp) {
  for (int j = 0; j < qp.column_count(); ++j) {
    Interval bounds = qp.bounds[j];
    if (qp.columns.retired(j) || !std::isfinite(bounds.upper - bounds.lower)) continue;
    // The bound nearer to zero stays, implied or not: it is the likelier to hold the variable.
    const double side = std::abs(bounds.lower) > std::abs(bounds.upper) ? -1 : 1;
    Interval farther;
    farther.end(side) = qp.binding_bounds(j).end(side);
    if (!needed_bounds(qp, j, farther).is_free()) continue;
    bounds.end(side) = side * infinity;
    qp.set_bounds(j, bounds);
  }
}

}  // namespace saddle::internal
