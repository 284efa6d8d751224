#include "qp_methods/problems.hpp"

namespace qp_methods_test {

TEST_CASE("new vectors with the same active set need no factorization") {
  const auto planted = strictly_convex(5);
  for (const Method method : {Method::augmented_lagrangian, Method::admm}) {
    Solver solver(planted.problem, {.method = method});
    solver.solve();
    solver.solve();
    solver.update({.q = nudged_costs(planted, 0.3)});
    const Result result = solver.solve();
    REQUIRE(result.status == Status::optimal);
    CHECK(distance(result.x, planted.optimum.x) < 1e-6);
    CHECK(result.statistics.factorizations == 0);
    CHECK(result.iterations <= 3);
  }
}

TEST_CASE("updates of every part lead to the new optimum, with no new analysis") {
  for_each_method([](const Options& options) {
    for (int seed = 0; seed < 20; ++seed) {
      const auto planted = strictly_convex(seed);
      const QuadraticProgram& qp = planted.problem;
      testing::Random random(seed);
      QuadraticProgram other = qp;
      other.P *= 7;
      other.A *= 0.3;
      other.l *= 0.3;
      other.u *= 0.3;
      other.q = random.vector(qp.q.size(), -20, 20);
      Solver solver(other, options);
      REQUIRE(solver.solve().status == Status::optimal);

      solver.update({.P = qp.P, .q = qp.q, .A = qp.A, .l = qp.l, .u = qp.u});
      const Result result = solver.solve();
      INFO("seed ", seed);
      REQUIRE(result.status == Status::optimal);
      CHECK(distance(result.x, planted.optimum.x) < 1e-4);
      CHECK(result.statistics.analyses <= 1);  // that of the test for convexity
    }
  });
}

TEST_CASE("a start far from the optimum does no harm") {
  for_each_method([](Options options) {
    for (int seed = 0; seed < 30; ++seed) {
      testing::Random random(seed);
      const auto planted = testing::planted_program(random, 40, 30, seed % 2 * 15);
      options.start = {.x = random.vector(40, -1e4, 1e4),
                       .y = random.vector(30, -1e4, 1e4),
                       .z = random.vector(40, -1e4, 1e4)};
      const Result result = solve(planted.problem, options);
      INFO("seed ", seed);
      REQUIRE(result.status == Status::optimal);
      CHECK(result.objective == Approx(planted.objective).epsilon(1e-5));
    }
  });
}

TEST_CASE("a solver recovers from an infeasible update") {
  for_each_method([](const Options& options) {
    // The nearest point to the origin with x₀ + 2x₁ ≥ l, inside a box.
    Solver solver(QuadraticProgram{.P = Matrix{{1, 0}, {0, 1}}.sparseView(),
                                   .A = Matrix{{1, 2}}.sparseView(),
                                   .l = Vector{{2.5}},
                                   .ub = Vector{{3, 2}}},
                  options);
    CHECK(solver.solve().objective == Approx(0.625));
    solver.update({.l = Vector{{7.5}}});
    CHECK(solver.solve().status == Status::infeasible);
    solver.update({.l = Vector{{6}}});
    CHECK(distance(solver.solve().x, Vector{{2, 2}}) < 1e-5);
  });
}

}  // namespace qp_methods_test
