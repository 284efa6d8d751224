#include "saddle/cone_program.hpp"
#include "saddle/error.hpp"
#include "simplex/vertices.hpp"

namespace saddle::testing {
namespace {

using doctest::Approx;

QuadraticProgram standard_problem(const Vector& q, const Matrix& A, const Vector& u) {
  return {.q = q,
          .A = A.sparseView(),
          .l = Vector::Constant(u.size(), -infinity),
          .u = u,
          .lb = Vector::Zero(q.size()),
          .ub = Vector::Constant(q.size(), infinity)};
}

TEST_CASE("every way to a vertex finds a planted optimum, and an optimal basis") {
  for (int seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const auto [lp, optimum, objective] =
        planted_program(random, 1 + random.below(50), random.below(40), 0);
    for (Options options : {by_simplex, with_crossover}) {
      options.presolve = seed % 3 != 0;
      if (options.crossover && seed % 10 == 1) options.method = Method::admm;
      const Result result = solve(lp, options);
      check_optimal_basis(lp, result);
      CHECK(result.objective == Approx(objective).epsilon(1e-8));
    }
  }
}

TEST_CASE("a vertex assigns whole jobs, where the interior-point method shares them") {
  Random random(3);
  const QuadraticProgram lp = assignment_problem(random, 25, 3);
  const auto fractions = [](const Vector& x) { return (x.array() != 0 && x.array() != 1).count(); };
  const Result center = solve(lp, {.threads = 1});
  CHECK(fractions(center.x) > 25);
  CHECK(center.basis.empty());
  for (const Options& options : {by_simplex, with_crossover}) {
    const Result vertex = solve(lp, options);
    check_optimal_basis(lp, vertex);
    CHECK(fractions(vertex.x) == 0);
  }
}

TEST_CASE("Beale's example does not cycle, from either side") {
  const Matrix A{{0.25, -8, -1, 9}, {0.5, -12, -0.5, 3}, {0, 0, 1, 0}};
  const Vector q{{-0.75, 20, -0.5, 6}}, u{{0, 0, 1}};
  Options options = by_simplex;
  options.presolve = false;
  CHECK(solve(standard_problem(u, -A.transpose(), q), options).objective == Approx(1.25));
  options.start_basis = {std::vector(4, BasisStatus::lower), std::vector(3, BasisStatus::basic)};
  const Result result = solve(standard_problem(q, A, u), options);
  CHECK(result.objective == Approx(-1.25));
  CHECK(result.iterations < 10);
}

TEST_CASE("the simplex method finds its own certificates") {
  Options options = by_simplex;
  options.presolve = false;
  const Matrix A{{2, -1, 1}, {-3, 2, 1}, {1, -1, 4}};
  const Result proof = solve(standard_problem(Vector{{1, 2, 3}}, A, Vector{{1, 2, -4}}), options);
  REQUIRE(proof.status == Status::infeasible);
  CHECK(proof.y.minCoeff() >= 0);
  CHECK((A.transpose() * proof.y).minCoeff() > -1e-12);
  CHECK(proof.y.dot(Vector{{1, 2, -4}}) < -0.1);

  const Matrix open{{2, -1, 1}, {-3, 1, 1}};
  const Result ray = solve(standard_problem(Vector{{1, -2, 3}}, open, Vector{{-1, 2}}), options);
  REQUIRE(ray.status == Status::unbounded);
  CHECK((open * ray.x).maxCoeff() < 1e-12);
  CHECK((open * ray.feasible_x - Vector{{-1, 2}}).maxCoeff() < 1e-12);
  for (const Result& result : {proof, ray}) {
    CHECK(result.basis.empty());
    CHECK(result.statistics.analyses == 0);  // no other method was called on
  }
}

TEST_CASE("limits and the callback stop the simplex method") {
  Random random(4);
  const QuadraticProgram lp = generic_problem(random, 90, 60);
  Options options = by_simplex;
  Status expected = Status::cancelled;
  SUBCASE("iterations") { options.max_iterations = 5, expected = Status::iteration_limit; }
  SUBCASE("time") { options.time_limit = 0, expected = Status::time_limit; }
  SUBCASE("callback") {
    options.on_iteration = [](const Iteration& now) {
      return now.point->x.size() == 90 && now.number < 5;
    };
  }
  Solver solver(lp, options);
  const Result stopped = solver.solve();
  CHECK(stopped.status == expected);
  CHECK(stopped.iterations == (expected == Status::time_limit ? 0 : 5));
  CHECK(stopped.basis.empty());
  solver.set_options(by_simplex);
  check_optimal_basis(lp, solver.solve());
}

TEST_CASE("an optimum stands when crossover is stopped") {
  Random random(5);
  const QuadraticProgram lp = assignment_problem(random, 12, 2);
  std::stop_source source;
  Options options = with_crossover;
  options.stop = source.get_token();
  options.log = [&](std::string_view line) {
    if (line.starts_with("Crossing")) source.request_stop();
  };
  const Result result = solve(lp, options);
  CHECK(result.status == Status::optimal);
  CHECK(result.basis.empty());
  CHECK(result.message.find("Crossover was stopped") != std::string::npos);
}

TEST_CASE("only an LP has vertices") {
  Random random(6);
  const QuadraticProgram qp = planted_program(random, 6, 4, 3).problem;
  CHECK_THROWS_WITH_AS((void)solve(qp, by_simplex), doctest::Contains("simplex cannot solve"),
                       InputError);
  CHECK_THROWS_WITH_AS((void)solve(qp, with_crossover), doctest::Contains("quadratic objective"),
                       InputError);

  const ConeProgram orthant{.q = Vector{{2, 3}},
                            .G = Matrix{{1, 2}, {1, 0}, {0, 1}}.sparseView(),
                            .h = Vector{{-4, 0, 0}},
                            .cones = {Cone::nonnegative(3)}};
  for (const Options& options : {by_simplex, with_crossover}) {
    const Result result = solve(orthant, options);
    CHECK(result.x == Vector{{0, 2}});
    CHECK(result.basis.empty());
  }
}

}  // namespace
}  // namespace saddle::testing
