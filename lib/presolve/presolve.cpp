#include "presolve/presolve.hpp"

#include <algorithm>
#include <cmath>

#include "linalg/csc.hpp"
#include "presolve/duplicate_rows.hpp"
#include "presolve/reducible_program.hpp"

namespace saddle::internal {
namespace {

// Later rounds find little, and each may walk the same long row again.
constexpr int most_rounds = 30;

// A pivot is at least this share of the largest entry in its row.
constexpr double least_pivot = 0.01;

// Longer rows are not searched for implied bounds, nor longer columns substituted.
constexpr int longest_line = 20;

// The range of a row's value over its variables' bounds, one of them perhaps left out.
struct Activity {
  Interval range{0, 0};
  double lower_terms = 0;
  double upper_terms = 0;
};

Activity activity_of(const ReducibleProgram& qp, int i, int without = -1) {
  Activity activity;
  for (const LinkedEntry entry : qp.A.row(i)) {
    if (entry.column == without) continue;
    const Interval term = qp.bounds[entry.column].times(entry.value);
    activity.range.lower += term.lower;
    activity.range.upper += term.upper;
    activity.lower_terms += std::abs(term.lower);
    activity.upper_terms += std::abs(term.upper);
    if (std::isinf(activity.range.lower) && std::isinf(activity.range.upper)) break;
  }
  return activity;
}

bool at_most(double a, double b, double terms = 0) { return a <= b || nearly_equal(a, b, terms); }

// Empty, singleton, redundant and forcing rows.
void reduce_row(ReducibleProgram& qp, int i) {
  if (qp.is_conic(i)) return;
  if (qp.A.row_size(i) == 1) {
    const LinkedEntry only = *qp.A.row(i);
    return qp.merge_row(i, only.column, true, only.value);
  }
  const auto [range, lower_terms, upper_terms] = activity_of(qp, i);
  Interval& bounds = qp.row_bounds[i];
  const bool lower_holds = at_most(bounds.lower, range.lower, lower_terms);
  const bool upper_holds = at_most(range.upper, bounds.upper, upper_terms);
  if (lower_holds && upper_holds) return qp.drop_row(i);
  if (nearly_equal(range.lower, bounds.upper, lower_terms)) return qp.force_row(i, +1);
  if (nearly_equal(range.upper, bounds.lower, upper_terms)) return qp.force_row(i, -1);
  if (bounds.is_point()) return;
  if (lower_holds) bounds.lower = -infinity;
  if (upper_holds) bounds.upper = infinity;
}

// A variable that gains by moving one way goes to its bound if no row resists. If one row does and
// there is no bound, that row is tight.
bool reduce_dominated_column(ReducibleProgram& qp, int j) {
  for (const double direction : {-1.0, 1.0}) {
    if (direction * qp.cost[j] > 0) continue;
    int resisting = 0;
    LinkedEntry last{};
    for (const LinkedEntry entry : qp.A.column(j)) {
      const Interval& row = qp.row_bounds[entry.row];
      if (qp.is_conic(entry.row)) return false;
      if (std::isinf(direction * entry.value > 0 ? row.upper : row.lower)) continue;
      last = entry;
      if (++resisting > 1) break;
    }
    const double bound = direction > 0 ? qp.bounds[j].upper : qp.bounds[j].lower;
    if (resisting == 0 && std::isfinite(bound) &&
        (qp.cost[j] != 0 || std::abs(bound) < qp.remote)) {
      qp.fix_column(j, bound);
      return true;
    }
    if (resisting == 1 && std::isinf(bound)) {
      Interval& row = qp.row_bounds[last.row];
      row.lower = row.upper = direction * last.value > 0 ? row.upper : row.lower;
    }
  }
  return false;
}

// Whether the rows and the other variables' bounds keep a variable within its own.
bool is_implied_free(const ReducibleProgram& qp, int j) {
  const Interval own = qp.bounds[j];
  bool lower = std::isinf(own.lower);
  bool upper = std::isinf(own.upper);
  for (const LinkedEntry entry : qp.A.column(j)) {
    if (lower && upper) break;
    if (qp.A.row_size(entry.row) > longest_line || qp.is_conic(entry.row)) continue;
    const Interval rest = activity_of(qp, entry.row, j).range;
    const Interval row = qp.row_bounds[entry.row];
    const Interval implied =
        Interval{row.lower - rest.upper, row.upper - rest.lower}.over(entry.value);
    lower = lower || at_most(own.lower, implied.lower);
    upper = upper || at_most(implied.upper, own.upper);
  }
  return lower && upper;
}

// It returns at the first large entry, so a long row of weak slacks is not walked for each.
bool is_sound_pivot(const ReducibleProgram& qp, const LinkedEntry& pivot) {
  for (const LinkedEntry entry : qp.A.row(pivot.row)) {
    if (std::abs(pivot.value) < least_pivot * std::abs(entry.value)) return false;
  }
  return true;
}

// Solves an equality for the variable, where that adds no entries: a slack, one of a doubleton, or
// a variable whose bounds are implied.
void substitute_column(ReducibleProgram& qp, int j) {
  const int others = qp.A.column_size(j) - 1;
  if (others > longest_line) return;
  LinkedEntry pivot{};
  for (const LinkedEntry entry : qp.A.column(j)) {
    const int rest = qp.A.row_size(entry.row) - 1;
    if (!qp.row_bounds[entry.row].is_point() || others * rest > others + rest + 1) continue;
    if (others > 0 && rest > longest_line) continue;
    if (pivot.value != 0 && rest + 1 >= qp.A.row_size(pivot.row)) continue;
    if (is_sound_pivot(qp, entry)) pivot = entry;
  }
  if (pivot.value == 0) return;
  if (is_implied_free(qp, j)) {
    qp.bounds[j] = {-infinity, infinity};
  } else if (others > 0 && qp.A.row_size(pivot.row) > 2) {
    return;
  }
  qp.substitute(pivot.row, j, pivot.value);
}

void reduce_column(ReducibleProgram& qp, int j) {
  const Interval bounds = qp.bounds[j];
  if (bounds.is_point()) return qp.fix_column(j, bounds.lower);
  if (qp.is_quadratic(j)) return;
  if (qp.A.column_size(j) == 0 && qp.cost[j] == 0) {
    return qp.fix_column(j, std::clamp(0.0, bounds.lower, bounds.upper));
  }
  if (!reduce_dominated_column(qp, j)) substitute_column(qp, j);
}

// Nearly every chain of reductions begins at a fixed variable, at a linear one outside the cones,
// or at a row of one entry.
Index count_openings(const ConicForm& problem) {
  const Csc hessian(problem.P);
  Eigen::ArrayXi row_sizes = Eigen::ArrayXi::Zero(problem.l.size());
  for (Index p = 0; p < problem.A.nonZeros(); ++p) ++row_sizes[problem.A.innerIndexPtr()[p]];
  Index count = (row_sizes.head(problem.linear_rows()) <= 1).count();
  const Csc jacobian(problem.A);
  for (int j = 0; j < hessian.columns; ++j) {
    const bool in_cone =
        jacobian.count(j) > 0 && jacobian.row[jacobian.start[j + 1] - 1] >= problem.linear_rows();
    if ((hessian.count(j) == 0 && !in_cone) || problem.lb[j] == problem.ub[j]) ++count;
  }
  return count;
}

void reduce_until_settled(ReducibleProgram& qp, const Context& context) {
  for (int round = 0; round < most_rounds && !(qp.rows.empty() && qp.columns.empty()); ++round) {
    context.checkpoint();
    qp.rows.round([&](int i) { reduce_row(qp, i); });
    qp.columns.round([&](int j) { reduce_column(qp, j); });
  }
}

}  // namespace

std::unique_ptr<Postsolve> presolve(const ConicForm& problem, double least_share,
                                    const Context& context) {
  const double enough = least_share * static_cast<double>(problem.q.size() + problem.l.size());
  if (static_cast<double>(2 * count_openings(problem)) <= enough) return nullptr;

  ReducibleProgram qp(problem);
  reduce_until_settled(qp, context);
  merge_duplicate_rows(qp);
  reduce_until_settled(qp, context);
  return static_cast<double>(qp.removed) > enough ? qp.finish() : nullptr;
}

}  // namespace saddle::internal
