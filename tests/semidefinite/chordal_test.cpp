#include "semidefinite/programs.hpp"

namespace saddle::testing {
namespace {

TEST_CASE("a block that is split into cliques keeps its optimum, and gets a whole multiplier") {
  for (int seed = 0; seed < 12; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Index order = seed % 2 == 0 ? 9 : 24;
    const auto [problem, objective] = planted_inequality(random, order, ring(random, order, seed));
    Transcript log;
    check_optimum(problem, solve(problem, log.recording({.chordal = true})), objective);
    CHECK(log.has("Chordal"));
  }
}

TEST_CASE("by default a long thin block is split, and one that fills in is not") {
  Random random(1);
  Transcript log;
  const auto thin = planted_inequality(random, 600, ring(random, 600, 0));
  check_optimum(thin.problem, solve(thin.problem, log.recording()), thin.objective);
  CHECK(log.has("Chordal"));
  const auto tangled = planted_inequality(random, 60, ring(random, 60, 150));
  check_optimum(tangled.problem, solve(tangled.problem, log.recording()), tangled.objective);
  CHECK_FALSE(log.has("Chordal"));
}

TEST_CASE("many small cliques gain from correctors, and have the same bits on any threads") {
  Random random(6);
  const auto [problem, objective] = planted_inequality(random, 400, ring(random, 400, 20));
  const auto run = [&program = problem](int threads, int correctors) {
    Options options{.threads = threads, .chordal = true};
    options.interior_point.max_correctors = correctors;
    return solve(program, options);
  };
  const Result plain = run(1, 0), serial = run(1, 3), parallel = run(3, 3);
  check_optimum(problem, plain, objective);
  check_optimum(problem, serial, objective);
  CHECK(serial.iterations < plain.iterations);
  CHECK(parallel.x == serial.x);
  CHECK(parallel.w == serial.w);
}

TEST_CASE("cliques share a problem with other cones, a second block and a quadratic constraint") {
  Random random(2);
  const auto [one, objective] = planted_inequality(random, 12, ring(random, 12, 2));
  const Index n = one.q.size(), size = one.h.size();
  Matrix G(2 * size + n + 1, n);
  G << Matrix(one.G), Matrix::Zero(1, n), Matrix::Identity(n, n), 3 * Matrix(one.G);
  ConeProgram problem = one;
  problem.G = G.sparseView();
  problem.h.resize(G.rows());
  problem.h << one.h, 50, Vector::Zero(n), 3 * one.h;
  problem.cones = {one.cones[0], Cone::second_order(n + 1), one.cones[0]};
  problem.quadratic_constraints = {{.P = Matrix::Identity(n, n).sparseView(), .u = 400}};
  const Result result = solve(problem, {.chordal = true});
  REQUIRE(result.status == Status::optimal);
  CHECK(result.objective == doctest::Approx(objective).epsilon(1e-6));
}

TEST_CASE("certificates pass through a decomposition") {
  Random random(3);
  ConeProgram problem = planted_inequality(random, 15, ring(random, 15, 2)).problem;
  SUBCASE("infeasible") {
    problem.ub = problem.lb;
    const Result result = solve(problem, {.presolve = false, .chordal = true});
    REQUIRE(result.status == Status::infeasible);
    CHECK(is_nearly_semidefinite(result.w));
    CHECK(result.w.dot(problem.G * problem.lb + problem.h) < 0);
  }
  SUBCASE("unbounded") {
    problem.q[4] = -1;
    const Result result = solve(problem, {.chordal = true});
    REQUIRE(result.status == Status::unbounded);
    CHECK(is_nearly_semidefinite(problem.G * result.x));
    CHECK(problem.q.dot(result.x) < 0);
  }
}

TEST_CASE("a Solver follows a new pattern, and a change of the option") {
  Random random(4);
  const auto first = planted_inequality(random, 20, ring(random, 20, 4));
  const auto [second, objective] = planted_inequality(random, 20, ring(random, 20, 4));
  Transcript log;
  Solver solver(first.problem, log.recording({.chordal = true}));
  check_optimum(first.problem, solver.solve(), first.objective);
  solver.update({.q = second.q, .lb = second.lb, .G = second.G, .h = second.h});
  check_optimum(second, solver.solve(), objective);
  CHECK(log.has("Chordal"));
  solver.set_options(log.recording({.chordal = false}));
  check_optimum(second, solver.solve(), objective);
  CHECK_FALSE(log.has("Chordal"));
}

}  // namespace
}  // namespace saddle::testing
