// Bound propagation, on the problem and on its dual.
//
// Both rest on one fact: constraints that are never tight on a polyhedron can all be removed
// together. One that may be tight, but never violated, can go only if no bound was derived from it.
#include "presolve/reductions/reductions.hpp"

namespace saddle::internal {
namespace {

// Bounds travel this many constraints far, at least.
constexpr int propagation_sweeps = 4;

// A constraint is never tight if it has this much room, beside its terms.
constexpr double clear_margin = 1e-9;

// A bound must shrink by this share to be worth another sweep, or spoiling its source for.
constexpr double least_tightening = 1e-3;

// Larger bounds are of no use, and their rounding would do harm.
constexpr double largest_derived_bound = 1e9;

// Narrows the intervals of unknowns, given that each line's sum of them lies in its range.
template <class LineOf>
class Propagation {
 public:
  Propagation(LineOf line_of, std::vector<Interval> ranges, std::vector<Interval> intervals)
      : unknowns(std::move(intervals)),
        line_of_(line_of),
        ranges_(std::move(ranges)),
        is_source_(ranges_.size()) {}

  // Returns false if the constraints contradict one another, or leave no interior to reason about.
  [[nodiscard]] bool run() {
    const auto count = std::ssize(ranges_);
    std::ptrdiff_t idle = 0;  // lines in a row that have narrowed nothing
    for (int sweep = 0; sweep < propagation_sweeps && idle < count; ++sweep) {
      for (int k = 0; k < count && idle < count; ++k) {
        idle = !ranges_[k].is_free() && narrow_by(k) ? 0 : idle + 1;
      }
      if (contradiction_) return false;
    }
    return true;
  }

  // Whether line k's sum can never pass `bound` in a direction, whatever its own range says.
  [[nodiscard]] bool stays_within(int k, const Activity& activity, double bound,
                                  double direction) const {
    const double reach = direction * activity.range().end(direction),
                 terms = activity.terms(direction);
    if (reach + clear_margin * (1 + terms + std::abs(bound)) < direction * bound) return true;
    return is_source_[k] == 0 && at_most(reach, direction * bound, std::min(terms, 1e4));
  }

  [[nodiscard]] Activity activity_of(int k) const {
    Activity activity;
    for (const auto [index, value] : line_of_(k)) activity.add(unknowns[index].times(value));
    return activity;
  }

  std::vector<Interval> unknowns;

 private:
  bool narrow_by(int k) {
    Activity activity;
    double widest = 0;
    for (const auto [index, value] : line_of_(k)) {
      const Interval term = unknowns[index].times(value);
      activity.add(term);
      widest = std::max(widest, term.upper - term.lower);
    }
    const Interval range = ranges_[k], reach = activity.range();
    if (!activity.constrains(range)) return false;
    if (range.lower <= reach.lower && reach.upper <= range.upper) return false;
    if (std::isfinite(widest) &&
        widest <= std::min(range.upper - reach.lower, reach.upper - range.lower))
      return false;
    bool narrowed = false;
    for (const auto [index, value] : line_of_(k)) {
      Interval& own = unknowns[index];
      const Interval term = own.times(value), room = range - activity.without(term);
      for (const double side : {-1.0, 1.0}) {
        const double end = room.end(side);
        if (!(side * (term.end(side) - end) > least_tightening * std::abs(end))) continue;
        if (activity.terms(-side) + std::abs(end) > largest_derived_bound) continue;
        const double excess = side * (term.end(-side) - end);
        contradiction_ = contradiction_ || excess > clear_margin * (1 + activity.terms(-side));
        if (nearly_equal(end, term.end(side), activity.terms(-side))) continue;
        own.end(side * value) = excess > 0 ? own.end(-side * value) : end / value;
        narrowed = true;
      }
    }
    is_source_[k] |= narrowed ? 1 : 0;
    return narrowed;
  }

  LineOf line_of_;
  std::vector<Interval> ranges_;
  std::vector<char> is_source_;
  bool contradiction_ = false;
};

// Whether `narrowed` keeps clear of a bound on one side.
bool keeps_clear(Interval narrowed, double bound, double side) {
  constexpr double margin = 1e-6;
  return side * (bound - narrowed.end(side)) > margin * (1 + std::abs(bound));
}

// The sign of a multiplier, or of a reduced cost.
Interval multiplier_range(Interval bounds) {
  return {std::isinf(bounds.lower) ? 0 : -infinity, std::isinf(bounds.upper) ? 0 : infinity};
}

}  // namespace

void propagate_primal_bounds(ReducibleProgram& qp) {
  const auto rows = std::span(qp.row_bounds).first(qp.linear_rows());
  Propagation primal([&](int i) { return qp.A.row(i); }, {rows.begin(), rows.end()}, qp.bounds);
  if (!primal.run()) return;
  for (int i = 0; i < qp.linear_rows(); ++i) {
    Interval bounds = qp.row_bounds[i];
    if (qp.rows.retired(i) || bounds.is_point()) continue;
    const Activity activity = primal.activity_of(i);
    for (const double side : {-1.0, 1.0}) {
      if (primal.stays_within(i, activity, bounds.end(side), side))
        bounds.end(side) = side * infinity;
    }
    qp.set_row_bounds(i, bounds);
  }
  for (int j = 0; j < qp.column_count(); ++j) {
    for (const double side : {-1.0, 1.0}) {
      if (keeps_clear(primal.unknowns[j], qp.bounds[j].end(side), side))
        qp.note_slack_bound(j, side);
    }
  }
}

// For each column, Σ a·y = −slope − z.
void propagate_dual_bounds(ReducibleProgram& qp) {
  std::vector<Interval> ranges(qp.column_count()), multipliers(qp.row_bounds.size());
  for (int i = 0; i < qp.linear_rows(); ++i) multipliers[i] = multiplier_range(qp.row_bounds[i]);
  for (int j = 0; j < qp.column_count(); ++j) {
    if (qp.columns.retired(j) || qp.is_quadratic(j)) continue;
    ranges[j] = Interval{-qp.cost[j], -qp.cost[j]} - multiplier_range(qp.bounds[j]);
  }
  Propagation dual([&](int j) { return qp.A.column(j); }, std::move(ranges),
                   std::move(multipliers));
  if (!dual.run()) return;
  for (int j = 0; j < qp.column_count(); ++j) {
    if (qp.columns.retired(j)) continue;
    const Activity activity = dual.activity_of(j);
    for (const double side : {-1.0, 1.0}) {
      const double bound = qp.bounds[j].end(side);
      if (std::abs(bound) < qp.remote &&
          dual.stays_within(j, activity, -qp.slope(j).end(side), side)) {
        qp.fix_column(j, bound);
        break;
      }
    }
  }
  for (int i = 0; i < qp.linear_rows(); ++i) {
    for (const double side : {-1.0, 1.0}) {
      const double bound = qp.row_bounds[i].end(side);
      if (!qp.rows.retired(i) && std::isfinite(bound) && keeps_clear(dual.unknowns[i], 0, -side)) {
        qp.set_row_bounds(i, {bound, bound});
      }
    }
  }
}

}  // namespace saddle::internal
