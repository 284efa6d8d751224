#include "presolve/postsolve.hpp"

#include <algorithm>
#include <utility>

#include "linalg/csc.hpp"

namespace saddle::internal {

Postsolve::Postsolve(const QuadraticProgram& original)
    : fixed_values(Vector::Zero(original.q.size())),
      original_(original),
      point_{.x = fixed_values, .y = Vector(original.l.size()), .z = fixed_values} {}

const Point& Postsolve::restore(const Point& point, Claim claim) {
  const double weight = claim == Claim::solution ? 1 : 0;  // of costs and constants
  point_.x = weight * fixed_values;
  point_.y.setZero();
  point_.z.setZero();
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

double Postsolve::dot(Saved saved, const Vector& vector) const {
  double sum = 0;
  for (const auto [index, value] : terms(saved)) sum += value * vector[index];
  return sum;
}

// No variable of P is ever substituted, so all of Px is known from the start.
void Postsolve::undo(const FixedColumn& step, double weight) {
  const double gradient = step.cost + Csc(original_.P).dot(step.column, point_.x.data());
  point_.z[step.column] = -weight * gradient - dot(step.entries, point_.y);
}

void Postsolve::undo(const MergedRow& step, double /*weight*/) {
  double& multiplier = (step.into_variable ? point_.z : point_.y)[step.into];
  if (multiplier > 0 ? step.gave_upper : step.gave_lower) {
    point_.y[step.row] = std::exchange(multiplier, 0) / step.factor;
  }
}

// The least multiplier that gives each variable's own the sign of the bound that it sits at.
void Postsolve::undo(const ForcingRow& step, double /*weight*/) {
  double size = 0;
  for (const auto [j, value] : terms(step.entries)) {
    size = std::max(size, step.side * point_.z[j] / value);
  }
  point_.y[step.row] = step.side * size;
  for (const auto [j, value] : terms(step.entries)) point_.z[j] -= value * point_.y[step.row];
}

void Postsolve::undo(const Substitution& step, double weight) {
  auto& [x, y, z, w, v] = point_;
  x[step.column] = (weight * step.right_side - dot(step.rest_of_row, x)) / step.pivot;
  z[step.column] = -step.pivot * y[step.row];
  y[step.row] -= (weight * step.cost + dot(step.rest_of_column, y)) / step.pivot;
}

}  // namespace saddle::internal
