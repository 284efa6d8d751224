#include "presolve/presolve.hpp"

#include <doctest/doctest.h>

#include "core/bounds.hpp"
#include "optimality/convex/verifier.hpp"
#include "saddle/solver.hpp"
#include "support/random.hpp"

namespace presolve_test {

using namespace saddle;
using namespace saddle::internal;

// Very sparse, with small whole numbers and repeated lines, so that every reduction finds work.
// Nothing makes it feasible or bounded.
QuadraticProgram reducible_program(testing::Random& random) {
  const Index n = 2 + random.below(12);
  const Index m = 2 + random.below(8);
  const auto whole = [&](double size) { return std::round(random.uniform(-size, size)); };
  Matrix A = (3 * Matrix(random.sparse(m, n, 1 + random.below(3)))).array().round();
  A.row(0) = -2 * A.row(m - 1);
  if (random.chance(0.5)) A.col(n - 1) = whole(2) * A.col(0);
  if (random.chance(0.3)) A.row(1) += 2 * A.row(m - 1);
  const Vector x = (2 * random.vector(n)).array().round();
  const auto bounds_around = [&](const Vector& values, Vector& lower, Vector& upper) {
    lower = upper = values;
    for (Index i = 0; i < values.size(); ++i) {
      if (random.chance(0.02)) lower[i] = upper[i] += 5;
      lower[i] -= random.chance(0.25) ? infinity : std::abs(whole(1));
      upper[i] += random.chance(0.25) ? infinity : std::abs(whole(1));
    }
  };
  QuadraticProgram qp{.q = (3 * random.vector(n)).array().round(), .r = 1.5, .A = A.sparseView()};
  Matrix P = Matrix::Zero(n, n);
  if (random.chance(0.5)) P.topLeftCorner(2, 2) = Matrix{{2, -1}, {-1, 3}};
  qp.P = P.sparseView();
  bounds_around(A * x, qp.l, qp.u);
  bounds_around(x, qp.lb, qp.ub);
  return qp;
}

// The part of some multipliers that leans on absent bounds, and the support of the rest.
struct Leaning {
  friend Leaning operator+(Leaning a, Leaning b) {
    return {a.violation + b.violation, a.reach + b.reach};
  }
  double violation = 0;
  double reach = 0;
};

Leaning lean_on(const Vector& multipliers, const Vector& lower, const Vector& upper) {
  Leaning total;
  for (Index i = 0; i < lower.size(); ++i) {
    const double kept = supported(multipliers[i], lower[i], upper[i]);
    total = total + Leaning{std::abs(multipliers[i] - kept), support(kept, lower[i], upper[i])};
  }
  return total;
}

double escape(const Vector& rates, const Vector& lower, const Vector& upper) {
  return (rates - rates.cwiseMax(lower.unaryExpr(&receded)).cwiseMin(upper.unaryExpr(&receded)))
      .norm();
}

bool has_ray(QuadraticProgram qp) {
  for (Vector* bounds : {&qp.l, &qp.u, &qp.lb, &qp.ub}) *bounds = bounds->unaryExpr(&receded);
  return solve(qp, {.presolve = false}).status == Status::unbounded;
}

TEST_CASE("solutions, proofs and rays of the reduced problem hold for the original") {
  int solutions = 0, proofs = 0, rays = 0, lost = 0;
  for (int seed = 0; seed < 6000; ++seed) {
    testing::Random random(seed);
    const ConvexProgram problem(reducible_program(random));
    const ConicForm& qp = problem.qp;
    const Context context;
    const auto way_back = presolve(qp, 0, context);
    if (!way_back) continue;
    INFO("seed ", seed);
    const Result reduced =
        solve(way_back->reduced, {.abs_tol = 1e-10, .rel_tol = 1e-10, .presolve = false});
    ConvexVerifier verifier(problem, context);
    if (reduced.status == Status::optimal) {
      Point point = way_back->restore(reduced, Claim::solution);
      const Assessment assessment = verifier.assess(point, {1e-7, 1e-7});
      if (!assessment.optimal() && solve(qp, {.presolve = false}).status != Status::optimal) {
        ++lost;
        continue;
      }
      CHECK(assessment.optimal());
      CHECK(assessment.objective == doctest::Approx(reduced.objective).epsilon(1e-7));
      ++solutions;
    } else if (reduced.status == Status::infeasible) {
      Point point = way_back->restore(reduced, Claim::infeasibility);
      point.z = -qp.A.transpose() * point.y;
      const auto [violation, reach] = lean_on(point.y, qp.l, qp.u) + lean_on(point.z, qp.lb, qp.ub);
      if (!(violation < -1e-6 * reach) && has_ray(qp)) {
        ++lost;
        continue;
      }
      CHECK(violation < -1e-6 * reach);
      ++proofs;
    } else {
      REQUIRE(reduced.status == Status::unbounded);
      Point point = way_back->restore(reduced, Claim::ray);
      const double violation = escape(qp.A * point.x, qp.l, qp.u) + escape(point.x, qp.lb, qp.ub) +
                               (qp.P * point.x).norm();
      CHECK(violation < -1e-6 * qp.q.dot(point.x));
      ++rays;
    }
  }
  CHECK(std::min({solutions, proofs, rays}) > 300);
  // Propagation takes it that a solution exists. If none does, the verifier sends the solve back.
  CHECK(lost < 30);
}

TEST_CASE("a chain of doubletons and a slack vanish altogether") {
  // x₁ = 2x₀ + 1, x₂ = 3x₁ and x₂ + x₃ = 20, with x ≥ 0: the cost falls with x₀ until x₃ = 0.
  const ConvexProgram problem(
      QuadraticProgram{.q = Vector{{-1, 0, 0, 0}},
                       .A = Matrix{{-2, 1, 0, 0}, {0, -3, 1, 0}, {0, 0, 1, 1}}.sparseView(),
                       .l = Vector{{1, 0, 20}},
                       .u = Vector{{1, 0, 20}},
                       .lb = Vector::Zero(4)});
  const auto way_back = presolve(problem.qp, 0, Context());
  REQUIRE(way_back);
  CHECK(way_back->reduced.q.size() + way_back->reduced.l.size() == 0);
  const Point& point = way_back->restore({}, Claim::solution);
  CHECK((point.x - Vector{{17.0 / 6, 20.0 / 3, 20, 0}}).norm() < 1e-14);
  CHECK((point.y - Vector{{-0.5, -1.0 / 6, 1.0 / 6}}).norm() < 1e-14);
}

TEST_CASE("a row's many slacks leave together, without using up the budget") {
  // x₀ ≤ Σ ±xⱼ over slacks in [0, 1], so x₀ rises to the number that count positively.
  constexpr int count = 20'001;
  Vector row = Vector::Ones(count), upper = Vector::Ones(count);
  for (int j = 1; j < count; j += 2) row[j] = -1;
  upper[0] = infinity;
  const ConvexProgram problem(QuadraticProgram{.q = -Vector::Unit(count, 0),
                                               .A = row.transpose().sparseView(),
                                               .u = Vector::Zero(1),
                                               .lb = Vector::Zero(count),
                                               .ub = upper});
  const auto way_back = presolve(problem.qp, 0, Context());
  REQUIRE(way_back);
  REQUIRE(way_back->reduced.q.size() + way_back->reduced.l.size() == 0);
  const Vector& x = way_back->restore({}, Claim::solution).x;
  CHECK(x[0] == 10'000);
  CHECK(row.dot(x) == 0);
}

TEST_CASE("multipliers that grow along a chain, and cancel, still prove the optimum") {
  // Each row pins one more variable to zero. In each link, the pulls on the first nearly cancel.
  constexpr Index size = 120;
  Matrix A = Matrix::Zero(size, size);
  for (Index k = 0; k < size; k += 3) {
    A.block(k, k, 3, 3) = Matrix{{1.1, 0, 0}, {-1.3, 1.3, 0}, {1, -1, 0.7}};
    if (k > 0) A.block(k, k - 1, 3, 1) = Vector{{-3, 0, -5}};
  }
  const Result result = solve(QuadraticProgram{.q = -Vector::Ones(size),
                                               .A = A.sparseView(),
                                               .u = Vector::Zero(size),
                                               .lb = Vector::Zero(size)});
  CHECK(result.status == Status::optimal);
  CHECK(result.iterations == 0);
  CHECK(result.objective == 0);
}

TEST_CASE("substitutions fill a dense column without using up the budget") {
  // s ≤ xⱼ ≤ t and xⱼ ≥ 1. Each xⱼ can rise to t, which moves its lower row into t's column.
  constexpr int count = 30'000;
  std::vector<Eigen::Triplet<double>> entries;
  for (int j = 0; j < count; ++j) {
    entries.insert(entries.end(),
                   {{j, j, 1}, {j, count, -1}, {count + j, j, -1}, {count + j, count + 1, 1}});
  }
  QuadraticProgram qp{.P = SparseMatrix(count + 2, count + 2),
                      .q = Vector::Zero(count + 2),
                      .A = SparseMatrix(Index{2} * count, count + 2),
                      .l = Vector::Zero(Index{2} * count),
                      .lb = Vector::Ones(count + 2)};
  qp.A.setFromTriplets(entries.begin(), entries.end());
  qp.lb.tail(2).setConstant(-infinity);
  for (const int j : {count, count + 1}) qp.P.insert(j, j) = 1;
  const ConvexProgram problem(qp);
  const auto way_back = presolve(problem.qp, 0, Context());
  REQUIRE(way_back);
  CHECK(way_back->reduced.q.size() <= 2);
}

TEST_CASE("substitutions in Laplace's equation do not magnify errors") {
  // The inner points of a grid are free, and each is the mean of its neighbors. The rim is bounded.
  constexpr int side = 30, inner = side - 2, points = side * side, equations = inner * inner;
  QuadraticProgram qp{.P = SparseMatrix(points, points),
                      .q = Vector::Ones(points),
                      .A = SparseMatrix(equations, points),
                      .l = Vector::Zero(equations),
                      .u = Vector::Zero(equations),
                      .lb = Vector::Zero(points)};
  for (int i = 0; i < equations; ++i) {
    const int j = (i / inner + 1) * side + i % inner + 1;
    qp.A.insert(i, j) = 4;
    for (const int step : {-side, -1, 1, side}) qp.A.insert(i, j + step) = -1;
    qp.lb[j] = -infinity;
  }
  for (int j = 0; j < points; ++j) {
    if (qp.lb[j] == 0) qp.P.insert(j, j) = 1;
  }
  const ConvexProgram problem(qp);
  const auto way_back = presolve(problem.qp, 0, Context());
  REQUIRE(way_back);
  Point error = way_back->reduced.origin();
  CHECK(error.y.size() < equations);
  error.x = testing::Random(1).vector(error.x.size()).cwiseSign();
  CHECK(way_back->restore(error, Claim::solution).x.cwiseAbs().maxCoeff() < 10);
}

}  // namespace presolve_test
