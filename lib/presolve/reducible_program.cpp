#include "presolve/reducible_program.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "linalg/csc.hpp"
#include "linalg/data_size.hpp"

namespace saddle::internal {

bool nearly_equal(double a, double b, double terms) {
  constexpr double rounding = 1e-13;
  return std::isfinite(a - b) && std::abs(a - b) <= rounding * (std::abs(a) + terms + 1e-2);
}

Worklist::Worklist(int size) : state_(size, State::waiting), waiting_(size) {
  std::iota(waiting_.begin(), waiting_.end(), 0);
}

ReducibleProgram::ReducibleProgram(const ConicForm& original)
    : A(original.A),
      cost(original.q),
      row_bounds(original.l.size()),
      bounds(original.q.size()),
      rows(static_cast<int>(original.l.size())),
      columns(static_cast<int>(original.q.size())),
      remote(Extent(original).remote()),
      original_(original),
      postsolve_(std::make_unique<Postsolve>(original)),
      constant_(original.r) {
  for (Index i = 0; i < original.l.size(); ++i) row_bounds[i] = {original.l[i], original.u[i]};
  for (Index j = 0; j < original.q.size(); ++j) bounds[j] = {original.lb[j], original.ub[j]};
}

bool ReducibleProgram::is_quadratic(int j) const { return Csc(original_.P).count(j) > 0; }

void ReducibleProgram::drop_row(int i) {
  for (const LinkedEntry entry : A.row(i)) columns.push(entry.column);
  A.clear_row(i);
  rows.retire(i);
  ++removed;
}

void ReducibleProgram::remove_column(int j) {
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

void ReducibleProgram::fix_column(int j, double value) {
  postsolve_->record(
      Postsolve::FixedColumn{j, cost[j], postsolve_->save(A.column(j), &LinkedEntry::row)});
  postsolve_->fixed_values[j] = value;
  constant_ += cost[j] * value;
  for (const LinkedEntry entry : A.column(j)) shift_row(entry.row, -entry.value * value);
  remove_column(j);
}

void ReducibleProgram::merge_row(int i, int into, bool into_variable, double factor) {
  Interval& own = (into_variable ? bounds : row_bounds)[into];
  const Interval given = row_bounds[i].over(factor);
  const bool gave_lower = given.lower > own.lower;
  const bool gave_upper = given.upper < own.upper;
  Interval both{std::max(own.lower, given.lower), std::min(own.upper, given.upper)};
  if (nearly_equal(both.lower, both.upper)) {
    both.lower = both.upper = gave_lower ? both.upper : both.lower;
  }
  if (both.lower > both.upper) return;

  own = both;
  postsolve_->record(Postsolve::MergedRow{i, into, into_variable, factor, gave_lower, gave_upper});
  drop_row(i);
  if (!into_variable) {
    rows.push(into);
  } else if (gave_lower || gave_upper) {
    for (const LinkedEntry entry : A.column(into)) rows.push(entry.row);
  }
}

void ReducibleProgram::force_row(int i, double side) {
  const Postsolve::Saved entries = postsolve_->save(A.row(i), &LinkedEntry::column);
  postsolve_->record(Postsolve::ForcingRow{i, side, entries});
  drop_row(i);
  for (std::size_t k = 0; k < entries.end - entries.begin; ++k) {
    const auto [j, value] = postsolve_->terms(entries)[k];  // afresh: fixing saves more terms
    fix_column(j, side * value > 0 ? bounds[j].lower : bounds[j].upper);
  }
}

void ReducibleProgram::substitute(int i, int j, double pivot) {
  const double right_side = row_bounds[i].lower;
  const Postsolve::Saved row = postsolve_->save(A.row(i), &LinkedEntry::column, j);
  const Postsolve::Saved column = postsolve_->save(A.column(j), &LinkedEntry::row, i);
  postsolve_->record(Postsolve::Substitution{i, j, pivot, right_side, cost[j], row, column});
  remove_column(j);

  for (const auto [other, value] : postsolve_->terms(column)) {
    const double multiple = value / pivot;
    for (const auto [k, entry] : postsolve_->terms(row)) A.add(other, k, -multiple * entry);
    shift_row(other, -multiple * right_side);
  }
  for (const auto [k, entry] : postsolve_->terms(row)) {
    cost[k] -= cost[j] / pivot * entry;
    columns.push(k);
  }
  constant_ += cost[j] / pivot * right_side;
  row_bounds[i] = bounds[j].times(-pivot);
  shift_row(i, right_side);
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
  qp.A.reserve(original_.A.nonZeros());
  std::vector<std::pair<int, double>> column;
  for (const int j : way_back.kept_columns) {
    const int k = number[j];
    qp.q[k] = cost[j] + pull[j];
    qp.P.startVec(k);
    for (SparseMatrix::InnerIterator it(original_.P, j); it; ++it) {
      if (number[it.row()] >= 0) qp.P.insertBack(number[it.row()], k) = it.value();
    }
    column.clear();
    for (const LinkedEntry entry : A.column(j))
      column.emplace_back(row_number[entry.row], entry.value);
    if (!std::ranges::is_sorted(column)) std::ranges::sort(column);
    qp.A.startVec(k);
    for (const auto& [i, value] : column) qp.A.insertBack(i, k) = value;
  }
  qp.P.finalize();
  qp.A.finalize();
  return std::move(postsolve_);
}

}  // namespace saddle::internal
