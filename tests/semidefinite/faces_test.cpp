#include "semidefinite/programs.hpp"

namespace saddle::testing {
namespace {

Matrix outer(const Vector& v) { return v * v.transpose(); }

Matrix random_symmetric(Random& random, Index order) {
  const Matrix square = random.dense(order, order);
  return square + square.transpose();
}

TEST_CASE("a row vᵀXv = 0 leaves a matrix of order 2 one direction") {
  Random random(1);
  for (const double angle : {0.0, 0.3, 1.1, 2.5}) {
    CAPTURE(angle);
    const Vector v{{std::cos(angle), std::sin(angle)}}, rest{{-v[1], v[0]}};
    const Matrix cost = random_symmetric(random, 2);
    const ConeProgram problem =
        over_matrix(cost, {outer(v), Matrix::Identity(2, 2)}, Vector{{0, 3}});
    const Result result = solve(problem);
    check_optimum(problem, result, 3 * rest.dot(cost * rest));
    CHECK(result.message.find("exact ones may not exist") != std::string::npos);
  }
}

// The cost is −uuᵀ on the face, and joins the face to its complement.
TEST_CASE("several rows that each remove a direction are combined") {
  for (int seed = 0; seed < 10; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Index order = 4 + seed;
    const Vector normal = random.vector(order).normalized();
    const Matrix Q = Matrix::Identity(order, order) - 2 * outer(normal);
    const Matrix coupling = Q.col(0) * random.vector(order).transpose();
    const ConeProgram problem = over_matrix(
        coupling + coupling.transpose() - outer(Q.col(2)),
        {outer(Q.col(0)), -outer(Q.col(0) + 2 * Q.col(1)), Matrix::Identity(order, order)},
        Vector{{0, 0, 2}});
    Transcript log;
    check_optimum(problem, solve(problem, log.recording()), -2);
    CHECK(log.has("Facial reduction"));
  }
}

// Over uᵀXu = 0 and trace 1, the least cost is the least eigenvalue on the complement of u.
TEST_CASE("a dense vector with entries of many sizes is removed") {
  constexpr Index order = 60;
  Random random(9);
  const Vector u = (random.vector(order).array() * random.vector(order, -3, 0).array().exp())
                       .matrix()
                       .normalized();
  const Vector v = random.vector(order);
  const ConeProgram problem =
      over_matrix(-outer(v), {outer(u), Matrix::Identity(order, order)}, Vector{{0, 1}});
  Transcript log;
  check_optimum(problem, solve(problem, log.recording()), -(v - u.dot(v) * u).squaredNorm());
  CHECK(log.has("Facial reduction"));
}

// The relaxation of a graph's bisection: a unit diagonal, and eᵀXe = 0. On a ring the best X puts
// the nodes evenly on a circle.
TEST_CASE("a face in a skewed basis is solved in few iterations") {
  constexpr Index order = 150;
  Random random(1);
  Matrix laplacian = 2 * Matrix::Identity(order, order);
  for (const auto& [i, j] : ring(random, order, 0)) laplacian(i, j) = laplacian(j, i) = -1;
  std::vector<Matrix> rows{outer(Vector::Ones(order))};
  for (Index i = 0; i < order; ++i) rows.push_back(outer(Vector::Unit(order, i)));
  Vector sides = Vector::Ones(order + 1);
  sides[0] = 0;
  const ConeProgram primal = over_matrix(laplacian, rows, sides);
  const ConeProgram dual{
      .q = sides, .G = primal.A.transpose(), .h = primal.q, .cones = primal.cones};
  const Result result = solve(dual, {.abs_tol = 1e-6, .rel_tol = 1e-6});
  REQUIRE(result.status == Status::optimal);
  CHECK(-result.objective ==
        doctest::Approx(2 * order * (1 - std::cos(2 * M_PI / order))).epsilon(1e-5));
  CHECK(result.iterations <= 14);
}

TEST_CASE("a zero on the diagonal of a matrix inequality clears its row") {
  // The matrix is [0, x − 2, 0; x − 2, y, 1; 0, 1, 4].
  Matrix G = Matrix::Zero(6, 2);
  G(packed_index(0, 1), 0) = std::sqrt(2.0);
  G(packed_index(1, 1), 1) = 1;
  const ConeProgram problem{.q = Vector{{1.5, 2}},
                            .G = G.sparseView(),
                            .h = pack_symmetric(Matrix{{0, -2, 0}, {-2, 0, 1}, {0, 1, 4}}),
                            .cones = {Cone::semidefinite(3)}};
  check_optimum(problem, solve(problem), 3.5);
}

TEST_CASE("a forcing row also holds its scalar variables at their bounds") {
  // X₀₀ + 2t ≤ 2 with t ≥ 1, and X₁₁ = 5. The variables are the packed X, and t.
  const ConeProgram problem{.q = Vector{{0, 1, 0.4, -3}},
                            .A = Matrix{{1, 0, 0, 2}, {0, 0, 1, 0}}.sparseView(),
                            .l = Vector{{-infinity, 5}},
                            .u = Vector{{2, 5}},
                            .lb = Vector{{-infinity, -infinity, -infinity, 1}},
                            .G = Matrix::Identity(3, 4).sparseView(),
                            .h = Vector::Zero(3),
                            .cones = {Cone::semidefinite(2)}};
  check_optimum(problem, solve(problem), -1);
}

TEST_CASE("an infimum that is not attained is met to the tolerance, and the message says so") {
  // Minimize x + 1 over [x, 3; 3, y] ⪰ 0.
  const ConeProgram problem{.q = Vector{{1, 0}},
                            .r = 1,
                            .G = Matrix{{1, 0}, {0, 0}, {0, 1}}.sparseView(),
                            .h = pack_symmetric(Matrix{{0, 3}, {3, 0}}),
                            .cones = {Cone::semidefinite(2)}};
  const Result result = solve(problem);
  check_optimum(problem, result, 1);
  CHECK(result.message.find("may not be attained") != std::string::npos);
}

TEST_CASE("a row that is nearly forcing, or indefinite, exposes no face") {
  Transcript log;
  const Matrix cost{{0, 1}, {1, 0}}, last = outer(Vector{{0, 1}});
  const ConeProgram thin = over_matrix(cost, {outer(Vector{{1, 0}}), last}, Vector{{1e-4, 4}});
  check_optimum(thin, solve(thin, log.recording()), -0.04);
  CHECK_FALSE(log.has("Facial reduction"));
  // X₀₀ + 4X₀₁ + 4 = 0 and X₀₁² ≤ 4X₀₀ give X₀₁ ≥ −8 − √48.
  const ConeProgram tilted = over_matrix(cost, {Matrix{{1, 2}, {2, 1}}, last}, Vector{{0, 4}});
  check_optimum(tilted, solve(tilted, log.recording()), -2 * (8 + std::sqrt(48.0)));
  CHECK_FALSE(log.has("Facial reduction"));
}

}  // namespace
}  // namespace saddle::testing
