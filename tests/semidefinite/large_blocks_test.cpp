#include "semidefinite/programs.hpp"

namespace saddle::testing {
namespace {

TEST_CASE("large blocks are solved with a sparse or a dense factor of the slack, on any threads") {
  for (const auto& shape : {std::pair{50, 10}, {130, 20}, {130, 700}, {130, 2500}, {211, 100}}) {
    const int order = shape.first, chords = shape.second;
    CAPTURE(order);
    CAPTURE(chords);
    Random random(chords);
    const auto [problem, objective] =
        planted_inequality(random, order, ring(random, order, chords));
    const Result serial = solve(problem, {.threads = 1, .chordal = false});
    check_optimum(problem, serial, objective);
    const Result parallel = solve(problem, {.threads = 2, .chordal = false});
    CHECK(parallel.x == serial.x);
    CHECK(parallel.w == serial.w);
  }
}

TEST_CASE("a sparse block follows a warm start, and a constant with new entries") {
  Random random(3);
  const auto [problem, objective] = planted_inequality(random, 130, ring(random, 130, 20));
  Solver solver(problem, {.chordal = false});
  check_optimum(problem, solver.solve(), objective);
  check_optimum(problem, solver.solve(), objective);

  ConeProgram changed = problem;
  for (Index j = 40; j < 130; j += 9) changed.h[packed_index(j - 37, j)] += 0.3;
  solver.set_options({.warm_start = false, .chordal = false});
  solver.update({.h = changed.h});
  check_optimum(changed, solver.solve(), solve(changed, {.chordal = true}).objective);
}

// With a unit diagonal, the cost −vvᵀ is least at the outer product of the signs of v.
TEST_CASE("a large matrix variable has a dense Schur complement over its constraints") {
  constexpr Index order = 300;
  Random random(5);
  const Vector v = random.vector(order);
  ConeProgram problem = over_matrix(-v * v.transpose() / order, {}, Vector());
  problem.A.resize(order, problem.q.size());
  for (Index i = 0; i < order; ++i) problem.A.insert(i, packed_index(i, i)) = 1;
  problem.l = problem.u = Vector::Ones(order);
  check_optimum(problem, solve(problem), -std::pow(v.lpNorm<1>(), 2) / order);
}

// The projection of BBᵀ − CCᵀ onto the cone is BBᵀ, if the two have orthogonal ranges.
TEST_CASE("a matrix variable in a quadratic objective goes to ADMM, at the usual tolerance") {
  constexpr Index order = 50;
  Random random(6);
  const Vector normal = random.vector(order).normalized(), spectrum = random.vector(order);
  const Matrix Q = Matrix::Identity(order, order) - 2 * normal * normal.transpose();
  ConeProgram problem = over_matrix(-Q * spectrum.asDiagonal() * Q, {}, Vector());
  problem.P = problem.G;
  const Result result = solve(problem);
  check_optimum(problem, result, -spectrum.cwiseMax(0).squaredNorm() / 2);
  CHECK(result.choices.method == Method::admm);
  CHECK(result.choices.rel_tol == 1e-7);
}

}  // namespace
}  // namespace saddle::testing
