#include "nonlinear/support.hpp"
#include "support/random.hpp"

namespace saddle::testing {
namespace {

NonlinearProgram nearest_on_hyperbola() {
  return from_formulas(2, 1, [](Variables x) {
    return std::vector{sq(x[1]) + sq(x[2]), x[1] * x[2] - 3};
  });
}

NonlinearProgram linear_gain_on_disc() {
  NonlinearProgram problem = from_formulas(2, 0, [](Variables x) {
    return std::vector{3 * x[1] + 4 * x[2], sq(x[1]) + sq(x[2])};
  });
  problem.l = {};
  problem.u = vec({25});
  problem.sense = Sense::maximize;
  return problem;
}

TEST_CASE("the nearest points on xy = 3 are found, even from the origin where all is flat") {
  const Vector nearest = Vector::Constant(2, std::numbers::sqrt3);
  for (const Method method : constrained_methods) {
    check_optimum(solve_from(nearest_on_hyperbola(), {4, 0.5}, method), nearest);
    check_optimum(solve_from(nearest_on_hyperbola(), {-1, -5}, method), -nearest);
    const Result result = solve(nearest_on_hyperbola(), {.method = method});
    check_optimum(result, result.x[0] > 0 ? nearest : Vector(-nearest));
  }
}

TEST_CASE("a row with no bounds changes nothing") {
  NonlinearProgram problem = linear_gain_on_disc();
  problem.A = sparse_rows(2, {1, -2, 0.3, 0.7});
  problem.u = vec({25, infinity, infinity});
  const Result result = solve(problem, {.method = Method::interior_point});
  check_optimum(result, vec({3, 4}));
  CHECK(result.y.tail(2).isZero(0));
  CHECK(result.iterations <= solve(linear_gain_on_disc()).iterations + 1);
}

TEST_CASE("linear rows that contradict each other by little are proved to") {
  NonlinearProgram problem = linear_gain_on_disc();
  problem.A = sparse_rows(3, {1, 0.5, -0.2, 1, 0.8, 1.5});
  problem.l = vec({-infinity, -infinity, -infinity, 2.001});
  problem.u = vec({25, 1, 1, infinity});
  const Result proof = solve(problem);
  REQUIRE(proof.status == Status::infeasible);
  CHECK(distance(proof.y, vec({0, 1, 1, -1})) < 1e-6);
}

TEST_CASE("the most of 3x + 4y on the disc of radius 5 is 25") {
  for (const Method method : constrained_methods) {
    const Result result = solve(linear_gain_on_disc(), {.method = method});
    check_optimum(result, vec({3, 4}));
    CHECK(result.objective == doctest::Approx(25).epsilon(1e-6));
    CHECK(result.y[0] == doctest::Approx(0.5).epsilon(1e-5));
  }
}

TEST_CASE("a weakly active bound has the multiplier 0, and the circle one of size a half") {
  NonlinearProgram problem = from_formulas(2, 0, [](Variables x) {
    return std::vector{x[1], 1 - sq(x[1] - 1) - sq(x[2])};
  });
  problem.lb = vec({-infinity, 0});
  for (const Method method : constrained_methods) {
    const Result result = solve_from(problem, {1, 0.5}, method);
    check_optimum(result, vec({0, 0}), 1e-3);
    CHECK(result.y[0] == doctest::Approx(-0.5).epsilon(1e-5));
    CHECK(std::abs(result.z[1]) <= 1e-3);
  }
}

TEST_CASE("xy on the unit circle is minimized, even from beside a maximum") {
  const NonlinearProgram problem = from_formulas(2, 1, [](Variables x) {
    return std::vector{x[1] * x[2], sq(x[1]) + sq(x[2]) - 1};
  });
  for (const Method method : constrained_methods) {
    check_optimum(solve_from(problem, {0.72, 0.7}, method), vec({1, -1}) / std::numbers::sqrt2);
  }
}

TEST_CASE("the KKT point of min y above y = -x^2 is left behind, since it is no minimum") {
  const NonlinearProgram problem = from_formulas(2, 0, [](Variables x) {
    return std::vector{x[2], sq(x[1]) + x[2]};
  });
  for (const Method method : constrained_methods) {
    const Result result = solve_from(problem, {0.1, 1}, method);
    CHECK(result.status != Status::optimal);
    CHECK(result.status != Status::locally_infeasible);
  }
}

TEST_CASE("the Waechter-Biegler example, which jams line-search methods, is solved") {
  NonlinearProgram problem = from_formulas(3, 2, [](Variables x) {
    return std::vector{x[1], sq(x[1]) - x[2] - 1, x[1] - x[3] - 0.5};
  });
  problem.lb = vec({-infinity, 0, 0});
  for (const Method method : constrained_methods) {
    check_optimum(solve_from(problem, {-2, 3, 1}, method), vec({1, 0, 0.5}));
    check_optimum(solve_from(problem, {-4, 1, 1}, method), vec({1, 0, 0.5}));
  }
  check_optimum(solve(problem, {.start = {.x = vec({-2, 3, 1})},
                                .interior_point = {.barrier_update = BarrierUpdate::monotone}}),
                vec({1, 0, 0.5}));
}

TEST_CASE("second-order corrections keep full steps where the Maratos effect would refuse them") {
  const NonlinearProgram problem = from_formulas(2, 1, [](Variables x) {
    return std::vector{2 * (sq(x[1]) + sq(x[2]) - 1) - x[1], sq(x[1]) + sq(x[2]) - 1};
  });
  const auto full_steps = [](const Iteration& iteration) {
    if (iteration.number > 0) CHECK(iteration.step == 1);
    return true;
  };
  const Point start{.x = vec({std::cos(0.3), std::sin(0.3)})};
  check_optimum(solve(problem, {.on_iteration = full_steps, .start = start}), vec({1, 0}));
}

TEST_CASE("repeated and surplus equalities are accepted") {
  const NonlinearProgram repeated = from_formulas(2, 4, [](Variables x) {
    const Jet circle = sq(x[1]) + sq(x[2]) - 25;
    return std::vector{-3 * x[1] - 4 * x[2], circle, circle, -7 * circle, exp(circle / 20) - 1};
  });
  const NonlinearProgram surplus = from_formulas(2, 3, [](Variables x) {
    return std::vector{sq(x[1]), x[1] * x[2] - 6, x[1] + x[2] - 5, sq(x[2]) - x[1] - 7};
  });
  for (const Method method : constrained_methods) {
    check_optimum(solve_from(repeated, {1, 6}, method), vec({3, 4}), 1e-5);
    check_optimum(solve_from(repeated, {4, -1}, method), vec({3, 4}), 1e-5);
    check_optimum(solve_from(surplus, {0.5, 4}, method), vec({2, 3}));
  }
}

TEST_CASE("huge multipliers on repeated rows do not excuse a point that is not stationary") {
  const NonlinearProgram problem = from_formulas(2, 2, [](Variables x) {
    return std::vector{sq(x[1]) + sq(x[2]), x[1] + x[2] - 2, x[1] + x[2] - 2};
  });
  const Point start{.x = vec({2, 0}), .y = vec({1e9, -1e9})};
  CHECK(solve(problem, {.max_iterations = 0, .start = start}).status == Status::iteration_limit);
}

TEST_CASE("two discs that do not meet are locally infeasible, at the point between them") {
  const NonlinearProgram problem = from_formulas(2, 0, [](Variables x) {
    return std::vector{x[2], 1 - sq(x[1] - 2) - sq(x[2]), 1 - sq(x[1] + 2) - sq(x[2])};
  });
  for (const Method method : constrained_methods) {
    const Result result = solve_from(problem, {0, 0.3}, method);
    CHECK(result.status == Status::locally_infeasible);
    CHECK(result.x.norm() <= 1e-2);
  }
}

TEST_CASE("contradictory linear rows are never optimal, and Newton's method proves them so") {
  NonlinearProgram problem = rosenbrock();
  problem.A = sparse_rows(2, {1, 2, 2, 4});
  problem.l = problem.u = vec({1, 3});
  const Result result = solve(problem, {.method = Method::newton});
  REQUIRE(result.status == Status::infeasible);
  CHECK(result.y.dot(problem.u) < 0);
  CHECK((problem.A.transpose() * result.y).norm() <= 1e-7 * result.y.norm());
  for (const Method method : constrained_methods) {
    const Status status = solve(problem, {.method = method}).status;
    CHECK((status == Status::infeasible || status == Status::locally_infeasible));
  }
}

TEST_CASE("the callback traces the central path") {
  // With the barrier −μ log x, the minimizer of x²/2 + x has x² + x = μ.
  NonlinearProgram problem =
      from_formulas(1, 0, [](Variables x) { return std::vector{sq(x[1]) / 2 + x[1]}; });
  problem.lb = vec({0});
  std::vector<double> barriers;
  const auto trace = [&](const Iteration& iteration) {
    const double x = iteration.point->x[0];
    if (iteration.barrier < 0.01)
      CHECK(x * x + x == doctest::Approx(iteration.barrier).scale(0).epsilon(0.5));
    barriers.push_back(iteration.barrier);
    return true;
  };
  const Options options{
      .on_iteration = trace,
      .start = {.x = vec({3})},
      .interior_point = {.barrier_update = BarrierUpdate::monotone, .initial_barrier = 2}};
  check_optimum(solve(problem, options), vec({0}));
  CHECK(barriers.front() == 2);
  CHECK(barriers.back() < 0.01);
  CHECK(std::ranges::is_sorted(barriers, std::greater{}));
}

TEST_CASE("the penalty grows just when the violation fails to fall to a quarter") {
  // For min x² with x = 1, each update leaves 2/(2 + ρ) of the violation: a quarter from ρ = 6.
  const NonlinearProgram problem = from_formulas(1, 1, [](Variables x) {
    return std::vector{sq(x[1]), x[1] - 1};
  });
  for (const auto& [first, last] : {std::pair{0.4, 40.0}, {5.0, 50.0}, {7.0, 7.0}}) {
    double penalty = 0;
    const auto watch = [&](const Iteration& iteration) {
      return (penalty = iteration.penalty) > 0;
    };
    check_optimum(solve(problem, {.method = Method::augmented_lagrangian,
                                  .on_iteration = watch,
                                  .augmented_lagrangian = {.initial_penalty = first}}),
                  vec({1}));
    CHECK(penalty == doctest::Approx(last));
  }
}

TEST_CASE("a Solver keeps its analysis, takes new bounds and starts warm") {
  for (const Method method : constrained_methods) {
    Solver solver(linear_gain_on_disc(), {.method = method});
    const Result cold = solver.solve();
    CHECK(solver.solve().iterations == 0);
    solver.update({.u = vec({25.5})});
    const Result warm = solver.solve();
    check_optimum(warm, vec({3, 4}) * std::sqrt(1.02));
    CHECK(warm.statistics.analyses == 0);
    CHECK(warm.iterations <= cold.iterations);
    solver.update({.lb = vec({1, -infinity}), .ub = vec({1, infinity})});
    const Result fixed = solver.solve();
    check_optimum(fixed, vec({1, std::sqrt(24.5)}));
    CHECK(fixed.z[0] == doctest::Approx(3 - 4 / std::sqrt(24.5)));
  }
}

NonlinearProgram by_callbacks(const QuadraticProgram& qp) {
  NonlinearProgram problem{
      .variables = qp.q.size(), .A = qp.A, .l = qp.l, .u = qp.u, .lb = qp.lb, .ub = qp.ub};
  const Matrix P = qp.P;
  problem.objective = [=](ConstVectorView x) { return x.dot(qp.P * x) / 2 + qp.q.dot(x) + qp.r; };
  problem.gradient = [=](ConstVectorView x, VectorView g) { g = qp.P * x + qp.q; };
  problem.hessian = [=](ConstVectorView, double sigma, ConstVectorView, VectorView values) {
    for (Index i = 0, k = 0; i < P.rows(); ++i) {
      for (Index j = 0; j <= i; ++j) values[k++] = sigma * P(i, j);
    }
  };
  return problem;
}

TEST_CASE("planted LPs and QPs with every kind of row and bound are solved through callbacks") {
  Random random(7);
  for (int trial = 0; trial < 30; ++trial) {
    const PlantedProgram planted = planted_program(random, 30, 10 + trial, 15 * (trial % 3));
    for (const Method method : constrained_methods) {
      CAPTURE(trial);
      CAPTURE(std::string(to_string(method)));
      const Result result = solve(by_callbacks(planted.problem), {.method = method});
      CHECK(result.status == Status::optimal);
      CHECK(result.objective == doctest::Approx(planted.objective).epsilon(1e-6));
    }
  }
}

TEST_CASE("Uzawa's method factors a quadratic once, and takes its step from the bound") {
  // α = 2 and ‖C‖² = 5, so the bound is 0.8.
  const QuadraticProgram qp{.P = sparse_rows(2, {2, 0, 0, 8}),
                            .q = vec({-6, -8}),
                            .A = sparse_rows(1, {1, 2}),
                            .u = vec({1})};
  const auto below_bound = [](const Iteration& iteration) {
    CHECK(iteration.step == doctest::Approx(0.7).epsilon(0.05));
    return true;
  };
  const Options options{
      .method = Method::uzawa, .abs_tol = 1e-9, .rel_tol = 1e-9, .on_iteration = below_bound};
  Solver solver(qp, options);
  check_optimum(solver.solve(), vec({1, 0}));
  solver.update({.u = vec({3})});
  const Result again = solver.solve();
  check_optimum(again, vec({2, 0.5}));
  CHECK(again.statistics.factorizations == 0);
  check_optimum(solve(by_callbacks(qp), options), vec({1, 0}));
}

TEST_CASE(
    "Uzawa's method handles bounds and convex rows, and refuses what is not strongly convex") {
  Random random(3);
  PlantedProgram planted = planted_program(random, 12, 5, 6);
  planted.problem.P += SparseMatrix(Matrix::Identity(12, 12).sparseView());
  planted.problem.q -= planted.optimum.x;
  const Options options{.method = Method::uzawa, .abs_tol = 1e-7, .rel_tol = 1e-7};
  check_optimum(solve(planted.problem, options), planted.optimum.x, 1e-4);
  check_optimum(solve(by_callbacks(planted.problem), options), planted.optimum.x, 1e-4);

  const auto on_disc = [](double curvature) {
    return from_formulas(2, 0, [=](Variables x) {
      return std::vector{sq(x[1] - 6) + curvature * sq(x[2] - 8), 25 - sq(x[1]) - sq(x[2])};
    });
  };
  check_optimum(solve(on_disc(1), options), vec({3, 4}), 1e-5);
  CHECK(solve(on_disc(-1), options).status == Status::nonconvex);
  CHECK(refuses([&] { (void)solve(on_disc(0), options); }, "strongly convex"));
}

}  // namespace
}  // namespace saddle::testing
