#include "interior_point/quadratic/proof_search.hpp"

#include <cmath>
#include <vector>

#include "interior_point/quadratic/path_following.hpp"
#include "optimality/quadratic_verifier.hpp"

namespace saddle::internal::quadratic {
namespace {

// A narrow margin needs all the digits there are. The search ends as soon as a proof holds.
constexpr double proof_search_tolerance = 1e-14;
constexpr int proof_search_iterations = 100;

using Triplets = std::vector<Eigen::Triplet<double, Index>>;

void append_entries(const SparseMatrix& matrix, Index first_row, Triplets& entries) {
  for (Index j = 0; j < matrix.cols(); ++j) {
    for (SparseMatrix::InnerIterator it(matrix, j); it; ++it) {
      entries.emplace_back(first_row + it.row(), j, it.value());
    }
  }
}

SparseMatrix assembled(Index rows, Index columns, const Triplets& entries) {
  SparseMatrix matrix(rows, columns);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

Vector padded(const Vector& head, Index size, double value) {
  Vector vector = Vector::Constant(size, value);
  vector.head(head.size()) = head;
  return vector;
}

// Minimizes the sum of the rows' violations. If that is positive, y is a Farkas proof.
QuadraticProgram least_violation(const QuadraticProgram& qp) {
  Triplets entries;
  append_entries(qp.A, 0, entries);
  Index size = qp.q.size();
  for (Index i = 0; i < qp.l.size(); ++i) {
    if (std::isfinite(qp.l[i])) entries.emplace_back(i, size++, 1);
    if (std::isfinite(qp.u[i])) entries.emplace_back(i, size++, -1);
  }
  return {.P = SparseMatrix(size, size),
          .q = padded(Vector::Zero(qp.q.size()), size, 1),
          .A = assembled(qp.l.size(), size, entries),
          .l = qp.l,
          .u = qp.u,
          .lb = padded(qp.lb, size, 0),
          .ub = padded(qp.ub, size, infinity)};
}

// Minimizes qᵀx over the directions in the unit box that no constraint and no curvature resists.
QuadraticProgram steepest_ray(const QuadraticProgram& qp) {
  const Index n = qp.q.size();
  const Index rows = qp.l.size() + (qp.P.nonZeros() > 0 ? n : 0);
  Triplets entries;
  append_entries(qp.A, 0, entries);
  append_entries(qp.P, qp.l.size(), entries);
  return {.P = SparseMatrix(n, n),
          .q = qp.q,
          .A = assembled(rows, n, entries),
          .l = padded(qp.l.unaryExpr(&receded), rows, 0),
          .u = padded(qp.u.unaryExpr(&receded), rows, 0),
          .lb = qp.lb.unaryExpr(&receded).cwiseMax(-1),
          .ub = qp.ub.unaryExpr(&receded).cwiseMin(1)};
}

// Solves an auxiliary problem on the monitor's account, until `offer` returns true for an iterate.
template <class Offer>
void search(const QuadraticProgram& auxiliary, Context& context, Monitor& monitor,
            const Offer& offer) {
  Options options = context.nested_options();
  options.abs_tol = options.rel_tol = proof_search_tolerance;
  options.max_iterations = proof_search_iterations;
  options.on_iteration = [&](const Iteration& at) {
    return !offer(*at.point) && monitor.advance();
  };
  Context nested(options);
  QuadraticVerifier verifier(auxiliary);
  Monitor inner(nested, verifier);
  PathFollowing(auxiliary, nested).run(nullptr, inner);
  if (!monitor.finished()) offer(inner.best_point());
  context.checkpoint();
}

}  // namespace

void seek_proof(const QuadraticProgram& problem, Context& context, Monitor& monitor) {
  ScaledProgram scaled(problem);
  const Monitor::Scope scope(monitor, scaled);
  const Index n = problem.q.size();
  Point point{.y = Vector::Zero(problem.l.size()), .z = Vector::Zero(n)};

  // Even after a point that is feasible within the tolerances: there may be none that is exactly.
  context.log("Seeking the least violation of the constraints.");
  search(least_violation(scaled.problem()), context, monitor, [&](const Point& found) {
    point.x = found.x.head(n);
    return monitor.offer_infeasibility(found) || monitor.offer(point);
  });
  if (!monitor.finished() && !problem.q.isZero(0)) {
    context.log("Seeking an improving ray.");
    search(steepest_ray(scaled.problem()), context, monitor,
           [&](const Point& found) { return monitor.offer_ray(found); });
  }
}

}  // namespace saddle::internal::quadratic
