#include "optimality/convex/yardsticks.hpp"

#include "linalg/csc.hpp"

namespace saddle::internal {
namespace {

// A cost is resolved once the unit is within this factor of it.
constexpr double cost_resolution = 1e3;

// Below this share of the largest of its kind, a number is more likely the rounding of a zero.
constexpr double negligible_share = 1e-12;

// The least x with a·x ≥ bound in floating point, for a positive a.
double least_solution(double a, double bound) {
  const double x = bound / a;
  return a * x < bound ? std::nextafter(x, infinity) : x;
}

// Calls visit(row, column, magnitude) for each entry but the zeros.
template <class Visit>
void for_each_magnitude(const SparseMatrix& matrix, const Visit& visit) {
  const Csc A(matrix);
  for (int j = 0; j < A.columns; ++j) {
    for (int p = A.start[j]; p < A.start[j + 1]; ++p) {
      if (A.value[p] != 0) visit(A.row[p], j, std::abs(A.value[p]));
    }
  }
}

void raise(double& size, double to) { size = std::max(size, to); }

// A size of its own counts only between a negligible one and the whole problem's.
double own_or(double own, double whole) {
  return own > negligible_share * whole ? std::min(own, whole) : whole;
}

// The larger of two bounds that are short of `remote`.
double nearby_size(double lower, double upper, double remote) {
  return std::max(std::abs(lower) < remote ? std::abs(lower) : 0,
                  std::abs(upper) < remote ? std::abs(upper) : 0);
}

}  // namespace

void Yardsticks::measure(bool matrices) {
  const ConicForm& qp = problem_.qp;
  if (matrices) {
    row_norms = joint_row_norms(qp);
    cone_norms_ = row_norms_of(problem_.G);
    row_singletons_ = singletons_of(qp.A, partition().shared_rows());
    cone_singletons_ = singletons_of(problem_.G, 0);
  }
  Extent extent(qp, row_norms);
  // What each row of Gx can be.
  Vector least = Vector::Constant(problem_.h.size(), -infinity), most = -least;
  for_each_cone(problem_.cones, 0, [&](const Cone& cone, Index first) {
    for_each_head(cone, [&](Index i) { least[first + i] = -problem_.h[first + i]; });
    for (Index i = first; i < first + cone.size; ++i) {
      if (cone.kind == ConeKind::zero) most[i] = least[i];
      const bool open = cone.kind == ConeKind::nonnegative;
      extent.add(-problem_.h[i], open ? infinity : -problem_.h[i], cone_norms_[i]);
    }
  });
  size = extent.size();
  remote = extent.remote();

  lower = qp.lb;
  upper = qp.ub;
  tighten_bounds(row_singletons_, qp.l, qp.u);
  tighten_bounds(cone_singletons_, least, most);
  partition().take_largest(partition().of_variables(lower));
  partition().take_least(partition().of_variables(upper));
  for (Index j = 0; j < partition().shared_variables(); ++j)
    lower[j] = std::min(lower[j], upper[j]);
  measure_sizes();
  measure_costs();
}

// No member of a team sees the whole of the rows before `first`.
std::vector<Yardsticks::Singleton> Yardsticks::singletons_of(const SparseMatrix& rows,
                                                             Index first) {
  std::vector<Singleton> found;
  std::vector<int> entries(rows.rows());
  for_each_magnitude(rows,
                     [&](int i, int /*j*/, double /*size*/) { entries[i] += i >= first ? 1 : 0; });
  if (std::ranges::find(entries, 1) == entries.end()) return found;
  for (int j = 0; j < rows.cols(); ++j) {
    for (SparseMatrix::InnerIterator it(rows, j); it; ++it) {
      if (entries[it.row()] == 1 && it.value() != 0) found.push_back({it.index(), j, it.value()});
    }
  }
  return found;
}

void Yardsticks::tighten_bounds(const std::vector<Singleton>& singletons, const Vector& least,
                                const Vector& most) {
  for (const auto [i, j, a] : singletons) {
    double low = least_solution(std::abs(a), a > 0 ? least[i] : -most[i]);
    double high = -least_solution(std::abs(a), a > 0 ? -most[i] : least[i]);
    if (low > high) low = high = least[i] / a;
    lower[j] = std::min(std::max(lower[j], low), upper[j]);
    upper[j] = std::max(std::min(upper[j], high), lower[j]);
  }
}

void Yardsticks::measure_sizes() {
  const ConicForm& qp = problem_.qp;
  row_data.resize(qp.l.size());
  for (Index i = 0; i < qp.l.size(); ++i)
    row_data[i] = nearby_size(qp.l[i], qp.u[i], remote * row_norms[i]);
  variable_data.setZero(qp.q.size());
  for_each_magnitude(qp.A,
                     [&](int i, int j, double a) { raise(variable_data[j], row_data[i] / a); });
  for_each_magnitude(problem_.G, [&](int i, int j, double g) {
    raise(variable_data[j], std::abs(problem_.h[i]) / g);
  });
  partition().take_largest(partition().of_variables(variable_data));
  for (Index j = 0; j < qp.q.size(); ++j) {
    const double by_rows = variable_data[j], forced = std::max(qp.lb[j], -qp.ub[j]);
    const bool silent = by_rows <= negligible_share * size;
    variable_data[j] =
        own_or(silent ? nearby_size(qp.lb[j], qp.ub[j], remote) : std::max(by_rows, forced), size);
  }

  row_data.setZero();
  cone_data.setZero(problem_.h.size());
  for_each_magnitude(qp.A,
                     [&](int i, int j, double a) { raise(row_data[i], a * variable_data[j]); });
  for_each_magnitude(problem_.G,
                     [&](int i, int j, double g) { raise(cone_data[i], g * variable_data[j]); });
  partition().take_largest(partition().of_rows(row_data));
}

void Yardsticks::measure_costs() {
  const ConicForm& qp = problem_.qp;
  const Partition& team = partition();
  largest_cost = team.max(max_norm(qp.q));
  gradient_data = qp.q.cwiseAbs();
  for_each_magnitude(
      qp.P, [&](int k, int j, double p) { raise(gradient_data[j], p * variable_data[k]); });
  team.take_largest(team.of_variables(gradient_data));
  const double gradient = team.max(max_norm(gradient_data));
  gradient_unit = gradient > 0 ? std::min(gradient, 1.0) : 1;
  objective_unit = std::min(team.max(max_norm(gradient_data.cwiseProduct(variable_data))), 1.0);

  Vector y = Vector::Zero(qp.l.size()), w = Vector::Zero(problem_.h.size());
  for_each_magnitude(qp.A, [&](int i, int j, double a) { raise(y[i], gradient_data[j] / a); });
  for_each_magnitude(problem_.G,
                     [&](int i, int j, double g) { raise(w[i], gradient_data[j] / g); });
  team.take_largest(team.of_rows(y));
  for_each_magnitude(qp.A, [&](int i, int j, double a) { raise(gradient_data[j], a * y[i]); });
  for_each_magnitude(problem_.G,
                     [&](int i, int j, double g) { raise(gradient_data[j], g * w[i]); });
  team.take_largest(team.of_variables(gradient_data));

  least_cost_unit = gradient_unit;
  for (Index j = 0; j < qp.q.size(); ++j) {
    gradient_data[j] = own_or(gradient_data[j], gradient_unit);
    const double cost = std::abs(qp.q[j]), limit = qp.q[j] > 0 ? -lower[j] : upper[j];
    if (limit >= remote && cost > negligible_share * gradient_unit) {
      least_cost_unit = std::min(least_cost_unit, cost_resolution * cost);
    }
  }
  least_cost_unit = team.min(least_cost_unit);
}

}  // namespace saddle::internal
