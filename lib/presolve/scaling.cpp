#include "presolve/scaling.hpp"

#include "core/validation.hpp"
#include "linalg/csc.hpp"

namespace saddle::internal {
namespace {

// Whether the same bounds are finite, and the same pairs equal.
bool same_bound_kinds(const Vector& lower, const Vector& upper, const Vector& new_lower,
                      const Vector& new_upper) {
  const auto kind = [](double low, double high) {
    return std::array{std::isinf(low), std::isinf(high), low == high};
  };
  if (lower.size() != new_lower.size()) return false;
  for (Index i = 0; i < lower.size(); ++i) {
    if (kind(lower[i], upper[i]) != kind(new_lower[i], new_upper[i])) return false;
  }
  return true;
}

SparseMatrix sheared(const SparseMatrix& A, const std::vector<ScaleFactors::Shear>& shears) {
  if (shears.empty()) return A;
  SparseMatrix change(A.rows(), A.rows());
  change.reserve(Eigen::VectorXi::Ones(A.rows()));
  for (const auto [row, amount] : shears) change.insert(row, row + 1) = amount;
  return A - change * A;
}

}  // namespace

ScaledProgram::ScaledProgram(const ConicForm& original, ScaleFactors factors, bool deferred)
    : original_(original), deferred_(deferred) {
  reload(std::move(factors));
}

void ScaledProgram::defer() {
  deferred_ = true;
  SparseMatrix().swap(form_.A);
  SparseMatrix().swap(form_.P);
  form_ = {};
  reload_vectors();
}

Change ScaledProgram::reload(ScaleFactors factors) {
  factors_ = std::move(factors);
  if (deferred_) return reload_vectors();
  SparseMatrix A = sheared(original_.A, factors_.shears);
  const bool same = same_pattern(A, form_.A) && same_pattern(original_.P, form_.P) &&
                    form_.cones == original_.cones;
  form_.A.swap(A);
  form_.P = original_.P;
  form_.cones = original_.cones;
  form_.cone_rows = original_.cone_rows;
  form_.centers = original_.centers;
  form_.partition = original_.partition;
  scale(form_.A, factors_.rows, factors_.columns);
  scale(form_.P, factors_.columns, factors_.columns);
  form_.P.coeffs() *= factors_.cost;
  row_norms_ = joint_row_norms(form_);
  return std::max(reload_vectors(), same ? Change::matrices : Change::structure);
}

Change ScaledProgram::reload_vectors() {
  if (deferred_) {
    extent_ = Extent(original_);
    return Change::structure;  // there is nothing to compare with
  }
  const bool same = same_bound_kinds(form_.l, form_.u, original_.l, original_.u) &&
                    same_bound_kinds(form_.lb, form_.ub, original_.lb, original_.ub);
  form_.q = factors_.cost * original_.q.cwiseProduct(factors_.columns);
  form_.r = factors_.cost * original_.r;
  form_.l = original_.l;
  for (const auto [row, amount] : factors_.shears) form_.l[row] -= amount * form_.l[row + 1];
  form_.l.array() *= factors_.rows.array();
  form_.u = original_.u.cwiseProduct(factors_.rows);
  form_.lb = original_.lb.cwiseQuotient(factors_.columns);
  form_.ub = original_.ub.cwiseQuotient(factors_.columns);
  extent_ = Extent(form_, row_norms_);
  return same ? Change::vectors : Change::structure;
}

const Point& ScaledProgram::transform(const Point& point) {
  if (deferred_) return point;
  auto& [x, y, z, w, v] = transformed_;
  x = point.x.cwiseQuotient(factors_.columns);
  y = factors_.cost * point.y;
  for (const auto [row, amount] : factors_.shears) y[row + 1] += amount * y[row];
  y.array() /= factors_.rows.array();
  z = factors_.cost * point.z.cwiseProduct(factors_.columns);
  return transformed_;
}

const Point& ScaledProgram::restore(const Point& point, Claim claim) {
  if (deferred_) return point;
  auto& [x, y, z, w, v] = restored_;
  if (claim != Claim::infeasibility) x = point.x.cwiseProduct(factors_.columns);
  if (claim == Claim::ray) return restored_;
  y = point.y.cwiseProduct(factors_.rows) / factors_.cost;
  for (const auto [row, amount] : factors_.shears) y[row + 1] -= amount * y[row];
  if (claim == Claim::solution) z = point.z.cwiseQuotient(factors_.columns) / factors_.cost;
  return restored_;
}

}  // namespace saddle::internal
