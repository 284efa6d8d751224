#include "nonlinear/support.hpp"

namespace saddle::testing {
namespace {

std::vector<Iteration> newton_trace(const NonlinearProgram& problem, Options options,
                                    std::vector<Vector>& points) {
  std::vector<Iteration> iterations;
  options.method = Method::newton;
  options.on_iteration = [&](const Iteration& iteration) {
    iterations.push_back(iteration);
    points.push_back(iteration.point->x);
    return true;
  };
  const Result result = solve(problem, options);
  CHECK(result.status == Status::optimal);
  points.push_back(result.x);
  return iterations;
}

NonlinearProgram entropy_on_simplex(Index n) {
  NonlinearProgram problem = from_formulas(n, 0, [n](Variables x) {
    Jet sum = 0;
    for (Index j = 1; j <= n; ++j) sum = sum - x[j] * log(x[j]);
    return std::vector{sum};
  });
  problem.sense = Sense::maximize;
  problem.A = sparse_rows(1, std::vector<double>(n, 1));
  problem.l = problem.u = vec({1});
  return problem;
}

TEST_CASE("Newton's method converges quadratically, and reports its decrement") {
  // For x − log x, a step takes the error 1 − x to its square, and the decrement is that error.
  const NonlinearProgram problem =
      from_formulas(1, 0, [](Variables x) { return std::vector{x[1] - log(x[1])}; });
  std::vector<Vector> points;
  const auto iterations = newton_trace(problem, {.start = {.x = vec({0.5})}}, points);
  REQUIRE(iterations.size() == 5);
  for (std::size_t k = 0; k < iterations.size(); ++k) {
    const double error = 1 - points[k][0];
    CHECK(1 - points[k + 1][0] == doctest::Approx(error * error).scale(0).epsilon(1e-4));
    CHECK(iterations[k].decrement == doctest::Approx(error).scale(0));
  }
}

TEST_CASE("maximum entropy on the simplex is uniform, from a feasible or an infeasible start") {
  NonlinearProgram problem = entropy_on_simplex(5);
  const Vector uniform = Vector::Constant(5, 0.2);
  std::vector<Vector> points;
  newton_trace(problem, {.start = {.x = vec({0.9, 0.04, 0.03, 0.02, 0.01})}}, points);
  for (const Vector& x : points) CHECK(x.sum() == doctest::Approx(1).epsilon(1e-12));
  CHECK(distance(points.back(), uniform) <= 1e-6);

  const Result result = solve_from(problem, {30, 1, 0.001, 2, 7});
  CHECK(result.choices.method == Method::newton);
  check_optimum(result, uniform);
  CHECK(result.objective == doctest::Approx(std::log(5)));

  problem.lb = Vector::Zero(5);
  for (const Method method : constrained_methods) {
    check_optimum(solve(problem, {.method = method}), uniform);
  }
}

TEST_CASE("the three direct ways to solve the KKT system give the same steps") {
  const auto compare = [](const NonlinearProgram& problem, NewtonStep way) {
    Options options{.start = {.x = vec({0.3, 1.1, -0.4, 0.8})}, .newton = {NewtonStep::ldlt}};
    std::vector<Vector> expected, points;
    newton_trace(problem, options, expected);
    options.newton.step = way;
    newton_trace(problem, options, points);
    REQUIRE(points.size() == expected.size());
    for (std::size_t k = 0; k < points.size(); ++k) CHECK(distance(points[k], expected[k]) <= 1e-9);
  };
  const auto with_curvature = [](double last) {
    NonlinearProgram problem = from_formulas(4, 0, [=](Variables x) {
      return std::vector{exp(x[1] + x[2]) + sq(x[1]) + 2 * sq(x[2] - x[3]) + last * sq(x[4]) +
                         x[4]};
    });
    problem.A = sparse_rows(2, {1, 2, -1, 0, 0.5, 0, 1, 3});
    problem.l = problem.u = vec({1, -2});
    return problem;
  };
  compare(with_curvature(3), NewtonStep::schur_complement);
  compare(with_curvature(3), NewtonStep::augmented_schur);
  compare(with_curvature(0), NewtonStep::augmented_schur);     // singular
  compare(with_curvature(-0.5), NewtonStep::augmented_schur);  // definite only along the rows
}

TEST_CASE("every kind of Newton step solves with repeated rows, and corrects negative curvature") {
  NonlinearProgram repeated = entropy_on_simplex(3);
  repeated.A = sparse_rows(2, {1, 1, 1, 2, 2, 2});
  repeated.l = repeated.u = vec({1, 2});
  const NonlinearProgram wells =
      from_formulas(2, 0, [](Variables x) { return std::vector{sq(sq(x[1]) - 1) + sq(x[2] - 2)}; });
  for (const NewtonStep way : {NewtonStep::ldlt, NewtonStep::schur_complement,
                               NewtonStep::augmented_schur, NewtonStep::conjugate_gradient}) {
    CAPTURE(static_cast<int>(way));
    const auto from = [&](const std::vector<double>& x) {
      return Options{.method = Method::newton, .start = {.x = vec(x)}, .newton = {way}};
    };
    check_optimum(solve(repeated, from({3, 0.1, 1})), Vector::Constant(3, 1.0 / 3));
    check_optimum(solve(wells, from({0.01, 0})), vec({1, 2}));
    check_optimum(solve(rosenbrock(), from({-1.2, 1})), vec({1, 1}));
  }
}

TEST_CASE("Newton's method turns to conjugate gradients with no Hessian, or no room to factor") {
  NonlinearProgram problem = rosenbrock();
  const Result cramped = solve(problem, {.method = Method::newton, .memory_limit = 1});
  check_optimum(cramped, vec({1, 1}));
  CHECK(cramped.statistics.factorizations == 0);
  problem.hessian = nullptr;
  check_optimum(solve_from(problem, {-1.2, 1}, Method::newton), vec({1, 1}));
}

TEST_CASE("Newton's method solves a QP in one step, follows its updates and finds its ray") {
  QuadraticProgram qp{.P = sparse_rows(2, {2, 0, 0, 0}),
                      .q = vec({0, -4}),
                      .A = sparse_rows(1, {1, -1}),
                      .l = vec({1}),
                      .u = vec({1})};
  Solver solver(qp, {.method = Method::newton});
  const Result result = solver.solve();
  check_optimum(result, vec({2, 1}));
  CHECK(result.iterations == 1);
  solver.update({.A = sparse_rows(1, {1, -2})});
  check_optimum(solver.solve(), vec({1, 0}));

  qp.A = sparse_rows(1, {1, 0});
  CHECK(solve(qp, {.method = Method::newton, .presolve = false}).status == Status::unbounded);
}

}  // namespace
}  // namespace saddle::testing
