#include "presolve/reductions/postsolve.hpp"

#include <algorithm>
#include <utility>

#include "core/bounds.hpp"
#include "linalg/csc.hpp"

namespace saddle::internal {

namespace {

// Along a chain of rows that pin their variables, multipliers can grow geometrically, until their
// rounding hides the costs. Each variable's own bound then gets this multiplier at least, by the
// size of the terms in its equation, and can take up that error.
double margin_for(double terms) { return terms > 1e6 ? 1e-10 * terms : 0; }

// A ray sees every finite bound at zero.
Interval weighted(Interval bounds, double weight) {
  return weight == 1 ? bounds : Interval{receded(bounds.lower), receded(bounds.upper)};
}

// A value in `own`, and if possible in `wanted`. It lies at an end where that can be, as at a
// vertex.
double choose_within(Interval own, Interval wanted) {
  const bool lower_first = std::abs(own.lower) <= std::abs(own.upper);
  const double end = lower_first ? own.lower : own.upper;
  return own.nearest(wanted.nearest(std::abs(end) < 1e6 ? end : 0));
}

bool is_inside(Interval bounds, double value) {
  return !at_most(value, bounds.lower) && !at_most(bounds.upper, value);
}

// Makes the first basic in place of the second, if that is a change.
void take_place(BasisStatus& entering, BasisStatus& leaving) {
  if (leaving == BasisStatus::basic) std::swap(entering, leaving);
}

}  // namespace

Postsolve::Postsolve(const QuadraticProgram& original)
    : fixed_values(Vector::Zero(original.q.size())),
      original_(original),
      point_{.x = fixed_values, .y = Vector(original.l.size()), .z = fixed_values},
      pulls_(fixed_values),
      basis_{.columns = std::vector<BasisStatus>(original.q.size()),
             .rows = std::vector<BasisStatus>(original.l.size())} {}

Postsolve::Saved Postsolve::save(Line line, int skipped) {
  const std::size_t begin = terms_.size();
  for (const Term term : line) {
    if (term.index != skipped) terms_.push_back(term);
  }
  return {begin, terms_.size()};
}

const Point& Postsolve::restore(const Point& point, Claim claim) {
  const double weight = claim == Claim::solution ? 1 : 0;  // of costs and constants
  point_.x = weight * fixed_values;
  point_.y.setZero();
  point_.z.setZero();
  pulls_.setZero();
  const auto spread = [](const Vector& part, const std::vector<int>& kept, Vector& full) {
    for (Index k = 0; k < std::ssize(kept); ++k) full[kept[k]] = part[k];
  };
  if (claim != Claim::infeasibility) spread(point.x, kept_columns, point_.x);
  if (claim != Claim::ray) spread(point.y, kept_rows, point_.y);
  if (claim == Claim::solution) spread(point.z, kept_columns, point_.z);
  if (claim == Claim::infeasibility) {
    const Csc jacobian(reduced.A);
    for (int k = 0; k < jacobian.columns; ++k) {
      point_.z[kept_columns[k]] = -jacobian.dot(k, point.y.data());
    }
  }
  for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
    std::visit([&](const auto& reduction) { undo(reduction, weight); }, *step);
  }
  return point_;
}

// A row that was removed starts as basic, and a column as nonbasic.
std::pair<Point, Basis> Postsolve::restore_vertex(const Point& point, const Basis& basis) {
  std::ranges::fill(basis_.columns, BasisStatus::lower);
  std::ranges::fill(basis_.rows, BasisStatus::basic);
  for (Index k = 0; k < std::ssize(kept_columns); ++k) {
    basis_.columns[kept_columns[k]] = basis.columns[k];
  }
  for (Index k = 0; k < std::ssize(kept_rows); ++k) basis_.rows[kept_rows[k]] = basis.rows[k];
  const Point& restored = restore(point, Claim::solution);
  return {restored, basis_};
}

double Postsolve::dot(Saved saved, const Vector& vector) const {
  double sum = 0;
  for (const auto [index, value] : terms(saved)) sum += value * vector[index];
  return sum;
}

// No variable of P is ever substituted, so all of Px is known from the start.
void Postsolve::undo(const FixedColumn& step, double weight) {
  const double gradient = step.cost + Csc(original_.P).dot(step.column, point_.x.data());
  double& z = point_.z[step.column] = -weight * gradient;
  for (const auto [i, value] : terms(step.entries)) {
    z -= value * point_.y[i];
    pulls_[step.column] += std::abs(value * point_.y[i]);
  }
}

void Postsolve::undo(const MergedRow& step, double /*weight*/) {
  double& multiplier = (step.into_variable ? point_.z : point_.y)[step.into];
  const double others = step.into_variable ? pulls_[step.into] : 0;
  const double margin = step.pinned ? margin_for(others + std::abs(multiplier)) : 0;
  const double kept = step.gave_upper ? -margin : margin, taken = multiplier - kept;
  if (taken == 0 || !(taken > 0 ? step.gave_upper : step.gave_lower)) return;
  point_.y[step.row] = taken / step.factor;
  multiplier = kept;
  if (step.into_variable) pulls_[step.into] += std::abs(taken);
  take_place((step.into_variable ? basis_.columns : basis_.rows)[step.into], basis_.rows[step.row]);
}

// The least multiplier that gives each variable's own the sign of the bound that it sits at.
void Postsolve::undo(const ForcingRow& step, double /*weight*/) {
  double size = 0;
  int decisive = -1;
  for (const auto [j, value] : terms(step.entries)) {
    const double z = point_.z[j];
    const double needed =
        step.side * z / value + margin_for(pulls_[j] + std::abs(z)) / std::abs(value);
    if (!(needed > size)) continue;
    size = needed;
    decisive = j;
  }
  if (decisive >= 0) take_place(basis_.columns[decisive], basis_.rows[step.row]);
  point_.y[step.row] = step.side * size;
  for (const auto [j, value] : terms(step.entries)) {
    point_.z[j] -= value * point_.y[step.row];
    pulls_[j] += std::abs(value) * size;
  }
}

void Postsolve::undo(const Substitution& step, double weight) {
  auto& [x, y, z, w, v] = point_;
  x[step.column] = (weight * step.right_side - dot(step.rest_of_row, x)) / step.pivot;
  z[step.column] = -step.pivot * y[step.row];
  y[step.row] -= (weight * step.cost + dot(step.rest_of_column, y)) / step.pivot;
  take_place(basis_.columns[step.column], basis_.rows[step.row]);
}

void Postsolve::undo(const MergedColumn& step, double weight) {
  auto& [x, y, z, w, v] = point_;
  const Interval sum{x[step.into], x[step.into]};
  x[step.column] = choose_within(weighted(step.bounds, weight),
                                 (sum - weighted(step.into_bounds, weight)).over(step.factor));
  x[step.into] -= step.factor * x[step.column];
  z[step.column] = step.factor * z[step.into];
  if (is_inside(step.bounds, x[step.column])) {
    take_place(basis_.columns[step.column], basis_.columns[step.into]);
  }
}

void Postsolve::undo(const Slack& step, double weight) {
  const double rest = dot(step.rest_of_row, point_.x);
  const Interval room = weighted(step.row_bounds, weight) - Interval{rest, rest};
  point_.x[step.column] = choose_within(weighted(step.bounds, weight), room.over(step.value));
  point_.z[step.column] = -step.value * point_.y[step.row];
  if (is_inside(step.bounds, point_.x[step.column])) {
    take_place(basis_.columns[step.column], basis_.rows[step.row]);
  }
}

void Postsolve::undo(const AbsorbedRow& step, double weight) {
  if (std::isinf(step.bound)) return;
  const double needed = (weight * step.bound - dot(step.rest_of_row, point_.x)) / step.value;
  double& x = point_.x[step.column];
  if (!(step.direction * (needed - x) > 0)) return;
  x = needed;
  take_place(basis_.columns[step.column], basis_.rows[step.row]);
}

void Postsolve::undo(const AddedEquality& step, double /*weight*/) {
  point_.y[step.equality] += step.multiple * point_.y[step.row];
}

}  // namespace saddle::internal
