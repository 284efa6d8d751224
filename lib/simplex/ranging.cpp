#include "simplex/ranging.hpp"

#include "presolve/scale_factors.hpp"

namespace saddle::internal::simplex {
namespace {

// No step is taken, so there is no call for a large pivot, only for one that is not noise.
constexpr RatioRule exact_ratios{.tolerance = 0, .least_pivot = 1e-10};

double reach(Blocker blocker) {
  return blocker.index < 0 ? infinity : std::max(blocker.length, 0.0);
}

}  // namespace

Ranging::Ranging(const ConicForm& lp, const Basis& basis)
    : scaled_(lp, pivoting_factors(lp)),
      tableau_(scaled_.form(), statistics_),
      positions_(tableau_.variables) {
  tableau_.set_basis(basis);
  for (int refinement = 0; refinement < 2; ++refinement) {
    tableau_.compute_primal();
    tableau_.compute_dual();
  }
  for (int position = 0; position < tableau_.rows; ++position) {
    positions_[tableau_.basic[position]] = position;
  }
}

// A nonbasic column's cost moves only its own reduced cost. A basic one's moves all the others, by
// its row of the tableau.
Interval Ranging::cost_changes(int column) {
  Tableau& t = tableau_;
  Interval changes;
  if (t.is_basic(column)) {
    t.compute_inverse_row(positions_[column]);
    t.compute_row();
    changes = {-reach(dual_test_.choose(t, -1, 0, exact_ratios)),
               reach(dual_test_.choose(t, 1, 0, exact_ratios))};
  } else if (t.motion[column] != none) {
    if (t.motion[column] != down) changes.lower = std::min(-t.d[column], 0.0);
    if (t.motion[column] != up) changes.upper = std::max(-t.d[column], 0.0);
  }
  return changes.over(scaled_.factors().cost * scaled_.factors().columns[column]);
}

// A bound that holds its row moves the basic variables with it, until one meets a bound, or it
// meets the row's other bound. Any other is free to move as far as the row's activity.
Interval Ranging::bound_changes(int row, double side) {
  Tableau& t = tableau_;
  const int j = t.columns + row;
  const Interval bounds{t.lower[j], t.upper[j]};
  Interval changes;
  if (!t.is_basic(j) && t.x[j] == bounds.end(side)) {
    t.compute_column(j);
    changes = {-reach(primal_ratio_test(t, -1, exact_ratios)),
               reach(primal_ratio_test(t, 1, exact_ratios))};
    if (!bounds.is_point()) {
      changes.end(-side) = changes.nearest(bounds.end(-side) - bounds.end(side));
    }
  } else if (bounds.is_point()) {
    changes = {0, 0};
  } else {
    changes.end(-side) = bounds.nearest(t.x[j]) - bounds.end(side);
  }
  return changes.over(scaled_.factors().rows[row]);
}

}  // namespace saddle::internal::simplex
