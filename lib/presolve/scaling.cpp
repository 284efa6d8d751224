#include "presolve/scaling.hpp"

#include <utility>

#include "linalg/csc.hpp"

namespace saddle::internal {

ScaledProgram::ScaledProgram(const QuadraticProgram& original)
    : ScaledProgram(original, equilibrate(original.P, original.A)) {}

ScaledProgram::ScaledProgram(const QuadraticProgram& original, Scaling scaling)
    : original_(original), scaling_(std::move(scaling)) {
  load_matrices();
  load_vectors();
}

void ScaledProgram::reload(bool matrices) {
  if (matrices) {
    const double cost = scaling_.cost;
    scaling_ = equilibrate(original_.P, original_.A);
    scaling_.cost = cost;
    load_matrices();
  }
  load_vectors();
}

void ScaledProgram::load_matrices() {
  scaled_.P = original_.P;
  scaled_.A = original_.A;
  scale(scaled_.P, scaling_.columns, scaling_.columns);
  scale(scaled_.A, scaling_.rows, scaling_.columns);
  scaled_.P.coeffs() *= scaling_.cost;
}

void ScaledProgram::load_vectors() {
  const auto& [columns, rows, cost] = scaling_;
  scaled_.q = cost * original_.q.cwiseProduct(columns);
  scaled_.r = cost * original_.r;
  scaled_.l = original_.l.cwiseProduct(rows);
  scaled_.u = original_.u.cwiseProduct(rows);
  scaled_.lb = original_.lb.cwiseQuotient(columns);
  scaled_.ub = original_.ub.cwiseQuotient(columns);
}

void ScaledProgram::transform(const Point& point, Point& scaled) const {
  const auto& [columns, rows, cost] = scaling_;
  scaled.x = point.x.cwiseQuotient(columns);
  scaled.y = cost * point.y.cwiseQuotient(rows);
  scaled.z = cost * point.z.cwiseProduct(columns);
}

const Point& ScaledProgram::restore(const Point& point, Claim claim) {
  const auto& [columns, rows, cost] = scaling_;
  if (claim != Claim::infeasibility) restored_.x = point.x.cwiseProduct(columns);
  if (claim != Claim::ray) restored_.y = point.y.cwiseProduct(rows) / cost;
  if (claim == Claim::solution) restored_.z = point.z.cwiseQuotient(columns) / cost;
  return restored_;
}

}  // namespace saddle::internal
