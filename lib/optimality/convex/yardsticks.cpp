#include "optimality/convex/yardsticks.hpp"

#include "linalg/csc.hpp"

namespace saddle::internal {
namespace {

// A cost is resolved once the unit is within this factor of it. Below the given share of the
// largest, costs are more likely the rounding of zeros.
constexpr double cost_resolution = 1e3;
constexpr double negligible_cost = 1e-12;

// The least x with a·x ≥ bound in floating point, for a positive a.
double least_solution(double a, double bound) {
  const double x = bound / a;
  return a * x < bound ? std::nextafter(x, infinity) : x;
}

}  // namespace

void Yardsticks::measure(const ConvexProgram& problem) {
  const ConicForm& qp = problem.qp;
  row_norms = row_norms_of(qp.A);
  cone_norms = row_norms_of(problem.G);
  Extent extent(qp, row_norms);

  Vector least = Vector::Constant(problem.h.size(), -infinity), most = -least;  // of Gx
  for_each_cone(problem.cones, 0, [&](const Cone& cone, Index first) {
    for_each_head(cone, [&](Index i) { least[first + i] = -problem.h[first + i]; });
    for (Index i = first; i < first + cone.size; ++i) {
      if (cone.kind == ConeKind::zero) most[i] = least[i];
      const bool open = cone.kind == ConeKind::nonnegative;
      extent.add(-problem.h[i], open ? infinity : -problem.h[i], cone_norms[i]);
    }
  });
  size = extent.size();
  remote = extent.remote();

  lower = qp.lb;
  upper = qp.ub;
  tighten_bounds(qp.A, qp.l, qp.u);
  tighten_bounds(problem.G, least, most);
  measure_costs(qp);
}

void Yardsticks::tighten_bounds(const SparseMatrix& rows, const Vector& row_lower,
                                const Vector& row_upper) {
  const Csc A(rows);
  std::vector<int> entries(rows.rows());
  for (Index p = 0; p < rows.nonZeros(); ++p) entries[A.row[p]] += A.value[p] != 0 ? 1 : 0;
  if (std::ranges::find(entries, 1) == entries.end()) return;
  for (int j = 0; j < A.columns; ++j) {
    for (int p = A.start[j]; p < A.start[j + 1]; ++p) {
      const int i = A.row[p];
      const double a = A.value[p];
      if (entries[i] != 1 || a == 0) continue;
      double low = least_solution(std::abs(a), a > 0 ? row_lower[i] : -row_upper[i]);
      double high = -least_solution(std::abs(a), a > 0 ? -row_upper[i] : row_lower[i]);
      if (low > high) low = high = row_lower[i] / a;
      lower[j] = std::min(std::max(lower[j], low), upper[j]);
      upper[j] = std::max(std::min(upper[j], high), lower[j]);
    }
  }
}

void Yardsticks::measure_costs(const QuadraticProgram& qp) {
  const double small_size = std::min(size, 1.0);
  largest_cost = max_norm(qp.q);
  const double gradient = std::max(largest_cost, small_size * max_norm(qp.P.coeffs().matrix()));
  gradient_unit = gradient > 0 ? std::min(gradient, 1.0) : 1;
  objective_unit = gradient > 0 ? std::min(gradient * small_size, 1.0) : 1;

  least_cost_unit = gradient_unit;
  for (Index j = 0; j < qp.q.size(); ++j) {
    const double cost = std::abs(qp.q[j]), limit = qp.q[j] > 0 ? -lower[j] : upper[j];
    if (limit >= remote && cost > negligible_cost * gradient_unit) {
      least_cost_unit = std::min(least_cost_unit, cost_resolution * cost);
    }
  }
}

}  // namespace saddle::internal
