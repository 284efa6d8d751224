#include "explain/inequalities.hpp"

#include <algorithm>
#include <cmath>

#include "io/entries.hpp"
#include "saddle/solver.hpp"

namespace saddle::internal::explanation {

InequalitySystem::InequalitySystem(const QuadraticProgram& problem) : rows_(problem.A.rows()) {
  const Index n = problem.q.size();
  FileEntries entries;
  scales_ = Vector::Zero(rows_ + n);
  for (int j = 0; j < n; ++j) {
    for (SparseMatrix::InnerIterator it(problem.A, j); it; ++it) {
      entries.push_back({j, it.index(), it.value()});
      scales_[it.row()] = std::max(scales_[it.row()], std::abs(it.value()));
    }
    entries.push_back({j, static_cast<int>(rows_ + j), 1});
  }
  normals_ = assembled(entries, n, rows_ + n);

  for (Index i = 0; i < rows_ + n; ++i) {
    if (scales_[i] == 0) scales_[i] = 1;
    const double lower = i < rows_ ? problem.l[i] : problem.lb[i - rows_];
    const double upper = i < rows_ ? problem.u[i] : problem.ub[i - rows_];
    if (std::isfinite(lower)) all_.push_back({i, -1, lower});
    if (std::isfinite(upper)) all_.push_back({i, 1, upper});
  }
}

double InequalitySystem::multiplier(const Inequality& inequality, const Point& point) const {
  const Vector& part = inequality.row < rows_ ? point.y : point.z;
  const Index index = inequality.row < rows_ ? inequality.row : inequality.row - rows_;
  return index < part.size() ? std::max(inequality.sign * part[index], 0.0) : 0;
}

QuadraticProgram InequalitySystem::restricted_to(std::span<const Inequality> members) const {
  std::vector<int> new_row(rows_, -1);
  std::vector<int> new_column(normals_.rows(), -1);
  int m = 0;
  int n = 0;
  FileEntries entries;
  for (const Inequality& member : members) {
    const bool is_new_row = member.row < rows_ && new_row[member.row] < 0;
    for (SparseMatrix::InnerIterator it(normals_, member.row); it; ++it) {
      if (new_column[it.row()] < 0) new_column[it.row()] = n++;
      if (is_new_row) entries.push_back({m, new_column[it.row()], it.value()});
    }
    if (is_new_row) new_row[member.row] = m++;
  }

  Vector lower = Vector::Constant(m + n, -infinity);
  Vector upper = Vector::Constant(m + n, infinity);
  for (const auto& [row, sign, bound] : members) {
    (sign < 0 ? lower : upper)[row < rows_ ? new_row[row] : m + new_column[row - rows_]] = bound;
  }
  return {.q = Vector::Zero(n),
          .A = assembled(entries, m, n),
          .l = lower.head(m),
          .u = upper.head(m),
          .lb = lower.tail(n),
          .ub = upper.tail(n)};
}

Explanation::Constraint InequalitySystem::constraint(const Inequality& inequality) const {
  const auto [row, sign, bound] = inequality;
  return {.kind = row < rows_ ? ConstraintKind::row : ConstraintKind::variable,
          .index = row < rows_ ? row : row - rows_,
          .side = sign < 0 ? BoundSide::lower : BoundSide::upper,
          .bound = bound};
}

Result solve_auxiliary(const QuadraticProgram& problem, const Context& context,
                       std::optional<double> tolerance) {
  if (const std::optional<Status> status = context.interruption()) {
    Result result;
    result.status = *status;
    return result;
  }
  return solve(problem, context.nested_options(tolerance));
}

double tie_breaker(Index k) {
  // The finalizer of SplitMix64. A sequence with equal steps would leave sums of costs tied.
  std::uint64_t bits = (k + 1) * 0x9E3779B97F4A7C15U;
  bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9U;
  bits = (bits ^ bits >> 27) * 0x94D049BB133111EBU;
  return std::ldexp(static_cast<double>(bits >> 11), -53);
}

}  // namespace saddle::internal::explanation
