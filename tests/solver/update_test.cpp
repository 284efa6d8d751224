#include <doctest/doctest.h>

#include <future>

#include "saddle/error.hpp"
#include "saddle/solver.hpp"
#include "support/random.hpp"

namespace update_test {

using namespace saddle;

// Strongly convex, so that the optimum is unique and any change of cost leaves one.
QuadraticProgram definite_program(testing::Random& random, Index n = 40, Index m = 15) {
  QuadraticProgram qp = testing::planted_program(random, n, m, 20).problem;
  qp.P += SparseMatrix(random.vector(n, 0.5, 2).asDiagonal());
  return qp;
}

TEST_CASE("an update and a solve agree with a fresh solve, keeping the analysis when they can") {
  for (const Method method : {Method::automatic, Method::interior_point}) {
    testing::Random random(1);
    QuadraticProgram qp = definite_program(random);
    const Options options{.method = method, .abs_tol = 1e-10, .rel_tol = 1e-10};
    Solver solver(qp, options);
    REQUIRE(solver.solve().status == Status::optimal);
    const auto check = [&](const Update& update) {
      solver.update(update);
      const Result again = solver.solve();
      const Result fresh = solve(qp, options);
      REQUIRE(again.status == Status::optimal);
      CHECK((again.x - fresh.x).norm() < 1e-4);
      CHECK(again.objective == doctest::Approx(fresh.objective).epsilon(1e-8));
      return again.statistics.analyses;
    };
    check({.q = qp.q = random.vector(40)});
    CHECK(check({.r = qp.r = 7}) == 0);
    CHECK(check({.P = qp.P *= 3}) == 0);
    CHECK(check({.A = qp.A *= 2, .l = qp.l *= 2, .u = qp.u *= 2}) == 0);

    CHECK(check({.ub = qp.ub = Vector::Constant(40, infinity)}) > 0);
    CHECK(check({.P = qp.P += random.semidefinite(40, 9)}) > 0);
    qp.A = random.sparse(3, 40, 1);
    qp.l = qp.u = qp.A * qp.lb.cwiseMax(0.5);
    CHECK(check({.A = qp.A, .l = qp.l, .u = qp.u}) > 0);
  }
}

TEST_CASE("a warm interior-point run takes fewer iterations than a cold one") {
  testing::Random random(2);
  const QuadraticProgram qp = definite_program(random, 200, 80);
  Solver solver(qp, {.method = Method::interior_point});
  const Result cold = solver.solve();
  solver.update({.q = qp.q + 1e-4 * random.vector(200)});
  const Result warm = solver.solve();
  CHECK(warm.status == Status::optimal);
  CHECK(warm.iterations < cold.iterations);
  CHECK(solve(qp, {.start = cold}).iterations < cold.iterations);
}

TEST_CASE("a refused update leaves the solver as it was") {
  testing::Random random(3);
  Solver solver(definite_program(random), {.warm_start = false});
  const Result before = solver.solve();
  CHECK_THROWS_AS(solver.update({.q = random.vector(40), .lb = Vector::Zero(3)}), InputError);
  CHECK_THROWS_WITH_AS(solver.update({.h = Vector::Zero(1)}), doctest::Contains("no h"),
                       InputError);
  CHECK(solver.solve().x == before.x);
}

TEST_CASE("a solver recovers from an infeasible update and from a time limit") {
  QuadraticProgram qp{.q = Vector{{2, 3}},
                      .A = Matrix{{1, 2}}.sparseView(),
                      .l = Vector{{4}},
                      .lb = Vector::Zero(2),
                      .ub = Vector{{5, 5}},
                      .sense = Sense::maximize};
  Solver solver(qp, {.time_limit = 0});
  CHECK(solver.solve().status == Status::time_limit);
  solver.set_options({});
  solver.update({.l = Vector{{16}}});
  CHECK(solver.solve().status == Status::infeasible);
  solver.update({.q = Vector{{-2, -3}}, .l = Vector{{12}}});
  CHECK(solver.solve().objective == doctest::Approx(-19));
}

TEST_CASE("solves in other threads, and inside a parallel region, give the bits of one alone") {
  testing::Random random(4);
  const QuadraticProgram qp = definite_program(random, 600, 300);
  const Options options{.threads = 2, .factorization = {.ordering = Ordering::nested_dissection}};
  const auto answer = [&] { return Vector(solve(qp, options).x); };
  const Vector alone = answer();

  auto other = std::async(std::launch::async, answer);
  CHECK(answer() == alone);
  CHECK(other.get() == alone);

  std::array<Vector, 2> nested;
#pragma omp parallel for num_threads(2)
  for (int k = 0; k < 2; ++k) nested[k] = answer();
  CHECK(nested[0] == alone);
  CHECK(nested[1] == alone);
}

}  // namespace update_test
