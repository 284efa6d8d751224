#include "presolve/reductions/reductions.hpp"

namespace saddle::internal {
namespace {

// A longer row's variables wait for the next sweep, or each small change would walk them all.
constexpr int longest_eager_row = 30;

}  // namespace

void reduce_row(ReducibleProgram& qp, int i) {
  if (qp.is_conic(i)) return;
  if (qp.A.row_size(i) == 1) {
    const Term only = qp.A.row(i)[0];
    return qp.merge_row(i, only.index, true, only.value);
  }
  const Activity& activity = qp.refresh_activity(i);
  const Interval range = activity.range();
  Interval bounds = qp.row_bounds[i];
  const bool lower_holds = at_most(bounds.lower, range.lower, activity.terms(-1));
  const bool upper_holds = at_most(range.upper, bounds.upper, activity.terms(+1));
  if (lower_holds && upper_holds) return qp.drop_row(i);
  if (nearly_equal(range.lower, bounds.upper, activity.terms(-1))) return qp.force_row(i, +1);
  if (nearly_equal(range.upper, bounds.lower, activity.terms(+1))) return qp.force_row(i, -1);
  if (!bounds.is_point()) {
    if (lower_holds) bounds.lower = -infinity;
    if (upper_holds) bounds.upper = infinity;
    qp.set_row_bounds(i, bounds);
  }
  if (qp.A.row_size(i) <= longest_eager_row && activity.constrains(bounds)) {
    for (const Term term : qp.A.row(i)) qp.columns.push(term.index);
  }
}

}  // namespace saddle::internal
