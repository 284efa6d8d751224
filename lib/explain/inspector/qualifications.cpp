#include "explain/inspector/qualifications.hpp"

#include "explain/inspector/subspace.hpp"
#include "linalg/csc.hpp"
#include "linalg/dense.hpp"
#include "saddle/solver.hpp"
#include "smooth/krylov.hpp"

namespace saddle::internal::inspector {
namespace {

// Unit normals with a singular value under the first are dependent, and with none under the second
// independent. Cholesky's method sees only the squares, so it can vouch for no less than the third.
constexpr double dependent = 1e-11;
constexpr double independent = 1e-8;
constexpr double independent_by_cholesky = 1e-6;

// The distance from every inequality that counts as room to spare, and as none.
constexpr double clear_room = 1e-7;
constexpr double no_room = 1e-9;
constexpr double room_tolerance = 1e-10;
constexpr int most_halvings = 30;

/// The point is only near its constraints. This is how much their unit normals may differ on them.
double normal_uncertainty(const LocalModel& model, const ActiveSet& active, const SparseMatrix& N,
                          const Context& context) {
  if (!model.is_nonlinear(active.constraints.front())) return 0;
  SaddleSystem projection(identity(N.rows()), N, context);
  const Vector step = projection.solve(Vector::Zero(N.rows()), active.distances(model)).d;
  if (!step.allFinite()) return infinity;
  LocalModel there(model.evaluator, model.x + step);
  there.lengths = model.lengths;
  const double change = (there.unit_normals(active.constraints) - N).norm();
  // At a double root one step covers half the way.
  return std::isnan(change) ? infinity : 4 * change;
}

/// maximize t ≤ 1 subject to each linearized inequality having the room t, over the step and t.
QuadraticProgram widest_room(const LocalModel& model) {
  const Index n = model.x.size();
  std::vector<Eigen::Triplet<double>> entries;
  std::vector<double> lower;
  std::vector<double> upper;
  const auto add_row = [&](Index k, double sign) {
    const auto row = static_cast<Index>(lower.size());
    for (SparseMatrix::InnerIterator it(model.normals, k); it; ++it) {
      entries.emplace_back(row, it.row(), sign * it.value() / model.lengths[k]);
    }
    if (!model.is_equality(k)) entries.emplace_back(row, n, 1);
    upper.push_back(model.slack(k, sign) / model.lengths[k]);
    lower.push_back(model.is_equality(k) ? upper.back() : -infinity);
  };
  for (Index k = 0; k < model.values.size(); ++k) {
    if (model.upper[k] < infinity) add_row(k, 1);
    if (model.lower[k] > -infinity && !model.is_equality(k)) add_row(k, -1);
  }
  const Index m = std::ssize(lower);
  QuadraticProgram program{.q = Vector::Unit(n + 1, n),
                           .A = SparseMatrix(m, n + 1),
                           .l = Eigen::Map<Vector>(lower.data(), m),
                           .u = Eigen::Map<Vector>(upper.data(), m),
                           .ub = Vector::Constant(n + 1, infinity),
                           .sense = Sense::maximize};
  program.A.setFromTriplets(entries.begin(), entries.end());
  program.ub[n] = 1;
  return program;
}

bool is_slater_point(const LocalModel& model, const Vector& point) {
  const Vector x =
      point.cwiseMax(model.lower.tail(point.size())).cwiseMin(model.upper.tail(point.size()));
  const Vector& rows = model.evaluator.constraints(x);
  for (Index k = 0; k < model.values.size(); ++k) {
    const double value = k < rows.size() ? rows[k] : x[k - rows.size()];
    const double room = std::min(value - model.lower[k], model.upper[k] - value);
    const double needed =
        model.is_equality(k) ? -clear_room * (1 + model.terms[k]) : clear_room * model.lengths[k];
    if (!(room >= needed)) return false;
  }
  return true;
}

}  // namespace

Verdict linear_independence(const LocalModel& model, const ActiveSet& active,
                            const Context& context) {
  const SparseMatrix N = model.unit_normals(active.constraints);
  if (N.cols() == 0) return Verdict::holds;
  if (N.cols() > N.rows()) return Verdict::fails;
  const double uncertainty = normal_uncertainty(model, active, N, context);

  if (N.rows() <= most_dense_variables) {
    Matrix normals = N;
    dense::Svd svd(N.rows(), N.cols());
    if (!svd.decompose(normals)) return Verdict::undecided;
    const double smallest = svd.values.minCoeff();
    if (smallest <= dependent) return Verdict::fails;
    return smallest > independent + uncertainty ? Verdict::holds : Verdict::undecided;
  }

  const SparseMatrix transposed = N.transpose();
  const double least = independent_by_cholesky + uncertainty;
  if (least < 1 &&
      shown_definite(SparseMatrix(N.cols(), N.cols()), transposed, 1, least * least, context)) {
    return Verdict::holds;
  }
  // Projecting any weights onto those with Nλ = 0 finds a dependence, if there is one.
  SaddleSystem projection(identity(N.cols()), transposed, context);
  Vector weights = Vector::NullaryExpr(N.cols(), [](Index k) { return irregular(k); });
  for (int round = 0; round < 2; ++round) weights = projection.solve(weights).d.normalized();
  return weights.norm() > 0 && (N * weights).norm() <= dependent ? Verdict::fails
                                                                 : Verdict::undecided;
}

Verdict slater_condition(const LocalModel& model, const Context& context) {
  const Index nonlinear = model.evaluator.nonlinear_rows();
  for (Index k = 0; k < nonlinear; ++k) {
    if (model.is_equality(k)) return Verdict::undecided;  // a callback may or may not be linear
  }
  if (is_slater_point(model, model.x)) return Verdict::holds;

  const Result widest = solve(widest_room(model), context.nested_options(room_tolerance));
  if (nonlinear == 0 && (widest.status == Status::infeasible ||
                         (widest.status == Status::optimal && widest.objective <= no_room))) {
    return Verdict::fails;
  }
  Vector step = widest.x.head(model.x.size());
  for (int count = 0; count < most_halvings; ++count, step /= 2) {
    if (is_slater_point(model, model.x + step)) return Verdict::holds;
  }
  return Verdict::undecided;
}

}  // namespace saddle::internal::inspector
