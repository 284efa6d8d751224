#include "explain/runaways.hpp"

#include <algorithm>
#include <cmath>

#include "io/entries.hpp"

namespace saddle::internal::explanation {
namespace {

// A rate this far below the fastest is within the accuracy to which a ray is checked.
constexpr double negligible_rate = 1e-7;

/// minimize ‖d‖₁ over the directions d = d⁺ − d⁻ that no bound stops, with Pd = 0 and qᵀd = slope.
QuadraticProgram shortest_ray_program(const QuadraticProgram& problem, double slope) {
  const int m = static_cast<int>(problem.A.rows());
  const int n = static_cast<int>(problem.q.size());
  const auto along_ray = [](double bound) { return std::isfinite(bound) ? 0 : bound; };
  QuadraticProgram program{.q = Vector(2 * n),
                           .l = Vector::Zero(m + n + 1),
                           .u = Vector::Zero(m + n + 1),
                           .lb = Vector::Zero(2 * n),
                           .ub = Vector(2 * n)};
  program.l.head(m) = problem.l.unaryExpr(along_ray);
  program.u.head(m) = problem.u.unaryExpr(along_ray);
  program.l[m + n] = program.u[m + n] = 1;

  FileEntries entries;
  for (int k = 0; k < 2 * n; ++k) {
    const int j = k / 2;
    const double sign = k % 2 == 0 ? 1 : -1;
    for (SparseMatrix::InnerIterator it(problem.A, j); it; ++it)
      entries.push_back({it.index(), k, sign * it.value()});
    for (SparseMatrix::InnerIterator it(problem.P, j); it; ++it)
      entries.push_back({m + it.index(), k, sign * it.value()});
    entries.push_back({m + n, k, sign * problem.q[j] / slope});
    program.q[k] = 1 + tie_breaker(j);
    program.ub[k] = sign * along_ray(sign > 0 ? problem.ub[j] : problem.lb[j]);
  }
  program.A = assembled(entries, m + n + 1, 2 * n);
  return program;
}

}  // namespace

Vector sparse_ray(const QuadraticProgram& problem, const Vector& ray, const Context& context) {
  const double slope = problem.q.dot(ray) / ray.lpNorm<Eigen::Infinity>();
  const Result shortest =
      solve_auxiliary(shortest_ray_program(problem, slope), context, sparse_solution_tolerance);
  if (shortest.status != Status::optimal) return ray;
  Vector direction(ray.size());
  for (Index j = 0; j < ray.size(); ++j) direction[j] = shortest.x[2 * j] - shortest.x[2 * j + 1];
  return direction;
}

std::vector<Explanation::Runaway> runaways(const Vector& ray) {
  const double fastest = ray.lpNorm<Eigen::Infinity>();
  std::vector<Explanation::Runaway> moving;
  for (Index j = 0; j < ray.size(); ++j) {
    if (std::abs(ray[j]) > negligible_rate * fastest) moving.push_back({j, ray[j] / fastest});
  }
  std::ranges::stable_sort(moving, std::greater{}, [](const auto& r) { return std::abs(r.rate); });
  return moving;
}

}  // namespace saddle::internal::explanation
