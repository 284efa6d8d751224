#include "presolve/reductions/reducible_program.hpp"

#include <algorithm>

#include "linalg/data_size.hpp"

namespace saddle::internal {
namespace {

// Entries walked for each of the problem's: about what five interior-point iterations take.
constexpr std::int64_t work_for_each_entry = 150;

}  // namespace

ReducibleProgram::ReducibleProgram(const ConicForm& original)
    : A(original.A),
      cost(original.q),
      row_bounds(original.l.size()),
      bounds(original.q.size()),
      rows(static_cast<int>(original.l.size())),
      columns(static_cast<int>(original.q.size())),
      remote(Extent(original).remote()),
      original_(original),
      hessian_(original.P),
      postsolve_(std::make_unique<Postsolve>(original)),
      activities_(row_bounds.size()),
      row_norms_(row_bounds.size()),
      slack_bounds_(bounds.size()),
      constant_(original.r),
      work_limit_(work_for_each_entry * (original.A.nonZeros() + 1000)) {
  for (Index i = 0; i < original.l.size(); ++i) row_bounds[i] = {original.l[i], original.u[i]};
  for (Index j = 0; j < original.q.size(); ++j) bounds[j] = {original.lb[j], original.ub[j]};
}

Interval ReducibleProgram::slope(int j) const {
  Interval range{cost[j], cost[j]};
  for (int p = hessian_.start[j]; p < hessian_.start[j + 1] && !range.is_free(); ++p) {
    if (hessian_.value[p] != 0) range = range + bounds[hessian_.row[p]].times(hessian_.value[p]);
  }
  return range;
}

std::optional<double> ReducibleProgram::lone_minimizer(int j) const {
  double linear = cost[j], curvature = 0;
  for (int p = hessian_.start[j]; p < hessian_.start[j + 1]; ++p) {
    const int k = hessian_.row[p];
    if (k != j && !columns.retired(k)) return std::nullopt;
    (k == j ? curvature : linear) += hessian_.value[p] * (k == j ? 1 : bounds[k].lower);
  }
  if (linear != 0 && !(curvature > 0)) return std::nullopt;
  return bounds[j].nearest(linear == 0 ? 0 : -linear / curvature);
}

const Activity& ReducibleProgram::refresh_activity(int i) {
  Activity activity;
  double norm = 0;
  for (const auto [j, value] : A.row(i)) {
    activity.add(bounds[j].times(value));
    norm = std::max(norm, std::abs(value));
  }
  row_norms_[i] = norm;
  return activities_[i] = activity;
}

Interval ReducibleProgram::binding_bounds(int j) const {
  const auto [lower_is_slack, upper_is_slack] = slack_bounds_[j];
  return {lower_is_slack ? -infinity : bounds[j].lower,
          upper_is_slack ? infinity : bounds[j].upper};
}

void ReducibleProgram::note_slack_bound(int j, double side) {
  if (!std::exchange(slack_bounds_[j][side > 0 ? 1 : 0], true)) columns.push(j);
}

void ReducibleProgram::set_bounds(int j, Interval interval) {
  const Interval old = std::exchange(bounds[j], interval);
  if (old == interval) return;
  slack_bounds_[j] = {};
  columns.push(j);
  for (const auto [i, value] : A.column(j)) {
    activities_[i].remove(old.times(value));
    activities_[i].add(interval.times(value));
    if (interval.lower > old.lower || interval.upper < old.upper) rows.push(i);
  }
}

void ReducibleProgram::set_row_bounds(int i, Interval interval) {
  if (std::exchange(row_bounds[i], interval) == interval) return;
  rows.push(i);
  for (const Term term : A.row(i)) columns.push(term.index);
}

void ReducibleProgram::drop_row(int i) {
  for (const Term term : A.row(i)) columns.push(term.index);
  A.clear_row(i);
  row_bounds[i] = {};
  rows.retire(i);
  ++removed;
}

void ReducibleProgram::remove_column(int j) {
  for (const auto [i, value] : A.column(j)) {
    activities_[i].remove(bounds[j].times(value));
    rows.push(i);
  }
  A.clear_column(j);
  columns.retire(j);
  ++removed;
}

void ReducibleProgram::shift_row(int i, double amount) {
  for (double* bound : {&row_bounds[i].lower, &row_bounds[i].upper}) {
    *bound = nearly_equal(*bound, -amount) && amount != 0 ? 0 : *bound + amount;
  }
  rows.push(i);
}

void ReducibleProgram::add_to_row(int i, Line terms, double multiple) {
  for (const auto [j, value] : terms) {
    const double old = A(i, j), amount = multiple * value;
    const double sum = cancels(old, amount) ? 0 : old + amount;
    A.set(i, j, sum);
    if (old != 0) activities_[i].remove(bounds[j].times(old));
    if (sum != 0) activities_[i].add(bounds[j].times(sum));
    row_norms_[i] = std::max(row_norms_[i], std::abs(sum));
    columns.push(j);
  }
}

void ReducibleProgram::fix_column(int j, double value) {
  postsolve_->record(Postsolve::FixedColumn{j, cost[j], postsolve_->save(A.column(j))});
  postsolve_->fixed_values[j] = value;
  constant_ += cost[j] * value;
  for (const Term term : A.column(j)) shift_row(term.index, -term.value * value);
  remove_column(j);
  bounds[j] = {value, value};
  for (int p = hessian_.start[j]; p < hessian_.start[j + 1]; ++p) columns.push(hessian_.row[p]);
}

void ReducibleProgram::merge_row(int i, int into, bool into_variable, double factor) {
  const Interval own = (into_variable ? bounds : row_bounds)[into];
  const Interval given = row_bounds[i].over(factor);
  const bool gave_lower = given.lower > own.lower;
  const bool gave_upper = given.upper < own.upper;
  Interval both{std::max(own.lower, given.lower), std::min(own.upper, given.upper)};
  if (nearly_equal(both.lower, both.upper)) {
    both.lower = both.upper = gave_lower ? both.upper : both.lower;
  }
  if (both.lower > both.upper) return;

  postsolve_->record(Postsolve::MergedRow{i, into, into_variable, factor, gave_lower, gave_upper,
                                          both.is_point() && gave_lower != gave_upper});
  drop_row(i);
  into_variable ? set_bounds(into, both) : set_row_bounds(into, both);
}

void ReducibleProgram::merge_column(int k, int j, double factor) {
  const Interval sum = bounds[j] + bounds[k].times(factor);
  // Two halves of a free variable may merge, but a far bound would swallow the digits of a near
  // one.
  for (const Interval part : {bounds[j], bounds[k]}) {
    for (const double bound : {part.lower, part.upper}) {
      if (std::isfinite(bound) && std::abs(bound) >= remote) return;
    }
  }
  postsolve_->record(Postsolve::MergedColumn{k, j, factor, bounds[k], bounds[j]});
  remove_column(k);
  set_bounds(j, sum);
  slack_bounds_[j] = {};
}

void ReducibleProgram::force_row(int i, double side) {
  const Postsolve::Saved entries = postsolve_->save(A.row(i));
  postsolve_->record(Postsolve::ForcingRow{i, side, entries});
  drop_row(i);
  for (std::size_t k = 0; k < entries.end - entries.begin; ++k) {
    const auto [j, value] = postsolve_->terms(entries)[k];  // afresh: fixing saves more terms
    fix_column(j, bounds[j].end(-side * value));
  }
}

void ReducibleProgram::absorb_slack(int i, int j) {
  const double value = A(i, j);
  const Interval widened = row_bounds[i] - bounds[j].times(value);
  if (!can_afford_more()) return;  // the whole row is saved for each
  postsolve_->record(
      Postsolve::Slack{i, j, value, row_bounds[i], bounds[j], postsolve_->save(A.row(i), j)});
  remove_column(j);
  set_row_bounds(i, widened);
}

void ReducibleProgram::absorb_rows(int j, double direction) {
  const Line column = A.column(j);
  for (const auto [i, value] : std::vector(column.begin(), column.end())) {
    postsolve_->record(Postsolve::AbsorbedRow{i, j, value, row_bounds[i].end(-direction * value),
                                              direction, postsolve_->save(A.row(i), j)});
    drop_row(i);
  }
  fix_column(j, bounds[j].nearest(0));
}

void ReducibleProgram::substitute(int i, int j, bool implied) {
  const double right_side = row_bounds[i].lower, pivot = A(i, j);
  const Postsolve::Saved row = postsolve_->save(A.row(i), j);
  const Postsolve::Saved column = postsolve_->save(A.column(j), i);
  postsolve_->record(Postsolve::Substitution{i, j, pivot, right_side, cost[j], row, column});
  remove_column(j);

  for (const auto [other, value] : postsolve_->terms(column)) {
    add_to_row(other, postsolve_->terms(row), -value / pivot);
    shift_row(other, -value / pivot * right_side);
  }
  for (const auto [k, entry] : postsolve_->terms(row)) {
    const double change = -cost[j] / pivot * entry;
    cost[k] = cancels(cost[k], change) ? 0 : cost[k] + change;
    columns.push(k);
  }
  constant_ += cost[j] / pivot * right_side;
  if (implied) return drop_row(i);
  row_bounds[i] = bounds[j].times(-pivot);
  shift_row(i, right_side);
}

void ReducibleProgram::add_equality(int equality, int i, double multiple) {
  postsolve_->record(Postsolve::AddedEquality{equality, i, multiple});
  const Line terms = A.row(equality);
  cancelled += A.row_size(i);
  add_to_row(i, std::vector(terms.begin(), terms.end()), multiple);
  cancelled -= A.row_size(i);
  shift_row(i, multiple * row_bounds[equality].lower);
}

std::unique_ptr<Postsolve> ReducibleProgram::finish() {
  Postsolve& way_back = *postsolve_;
  const auto keep = [](const Worklist& list, const std::vector<Interval>& intervals,
                       std::vector<int>& kept, Vector& lower, Vector& upper) {
    std::vector<int> number(intervals.size(), -1);
    for (int i = 0; i < std::ssize(intervals); ++i) {
      if (list.retired(i)) continue;
      number[i] = static_cast<int>(kept.size());
      kept.push_back(i);
    }
    lower.resize(std::ssize(kept));
    upper.resize(std::ssize(kept));
    for (const int i : kept) {
      lower[number[i]] = intervals[i].lower;
      upper[number[i]] = intervals[i].upper;
    }
    return number;
  };
  ConicForm& qp = way_back.reduced;
  qp.cones = original_.cones;
  qp.cone_rows = original_.cone_rows;
  qp.centers = original_.centers;
  const std::vector<int> row_number = keep(rows, row_bounds, way_back.kept_rows, qp.l, qp.u);
  const std::vector<int> number = keep(columns, bounds, way_back.kept_columns, qp.lb, qp.ub);

  const Index n = qp.lb.size();
  Vector pull(cost.size());  // of the fixed variables, through P
  multiply_transposed(original_.P, way_back.fixed_values, pull);
  qp.r = constant_ + pull.dot(way_back.fixed_values) / 2;
  qp.q.resize(n);
  qp.P.resize(n, n);
  qp.A.resize(qp.l.size(), n);
  qp.P.reserve(original_.P.nonZeros());
  Index entries = 0;
  for (const int j : way_back.kept_columns) entries += A.column_size(j);
  qp.A.reserve(entries);
  for (const int j : way_back.kept_columns) {
    const int k = number[j];
    qp.q[k] = cost[j] + pull[j];
    qp.P.startVec(k);
    for (SparseMatrix::InnerIterator it(original_.P, j); it; ++it) {
      if (number[it.row()] >= 0) qp.P.insertBack(number[it.row()], k) = it.value();
    }
    qp.A.startVec(k);
    for (const auto [i, value] : A.column(j)) qp.A.insertBack(row_number[i], k) = value;
  }
  qp.P.finalize();
  qp.A.finalize();
  return std::move(postsolve_);
}

}  // namespace saddle::internal
