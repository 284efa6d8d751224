#include <stdexcept>

#include "nonlinear/support.hpp"

namespace saddle::testing {
namespace {

NonlinearProgram three_variables_two_rows() {
  return from_formulas(3, 1, [](Variables x) {
    return std::vector{exp(x[1]) * x[2] + sq(x[3]), x[1] * x[3] - 1, sin(x[2]) + sq(x[1])};
  });
}

/// min Σ (xᵢ − 1.5)² with xᵢxᵢ₊₁ = 1. For an even n, the optimum is x = 1.
NonlinearProgram chain_of_products(Index n, int& evaluations) {
  NonlinearProgram problem{.variables = n, .l = Vector::Ones(n - 1), .u = Vector::Ones(n - 1)};
  problem.objective = [](ConstVectorView x) { return (x.array() - 1.5).square().sum(); };
  problem.gradient = [](ConstVectorView x, VectorView g) { g = 2 * (x.array() - 1.5); };
  problem.constraints = [n, &evaluations](ConstVectorView x, VectorView c) {
    ++evaluations;
    c = x.head(n - 1).cwiseProduct(x.tail(n - 1));
  };
  for (Index i = 0; i + 1 < n; ++i) {
    problem.jacobian_pattern.insert(problem.jacobian_pattern.end(), {{i, i}, {i, i + 1}});
  }
  return problem;
}

TEST_CASE("an objective alone is enough") {
  const auto f = [](auto x) { return std::cosh(x[0] - 2) + std::pow(x[1] + x[0], 2); };
  const Result result = solve(NonlinearProgram{.variables = 2, .objective = f});
  check_optimum(result, vec({2, -2}));
  CHECK(result.choices.method == Method::lbfgs);
}

TEST_CASE("a differenced gradient is not believed below its rounding noise") {
  const auto offset_by = [](double offset) {
    const auto f = [=](auto x) { return offset + std::pow(x[0] - 1, 2); };
    return solve(NonlinearProgram{.variables = 1, .objective = f});
  };
  check_optimum(offset_by(1e5), vec({1}));
  CHECK(offset_by(1e17).status == Status::inaccurate);
}

TEST_CASE("coloring differences a sparse Jacobian or Hessian in a few evaluations") {
  constexpr Index n = 2000;
  int evaluations = 0;
  NonlinearProgram problem = chain_of_products(n, evaluations);
  const Options options{.start = {.x = Vector::LinSpaced(n, 0.8, 1.3)}};
  const Result quasi_newton = solve(problem, options);
  check_optimum(quasi_newton, Vector::Ones(n), 1e-5);
  CHECK(evaluations < n / 4);

  for (Index i = 0; i < n; ++i) problem.hessian_pattern.push_back({i, i});
  for (Index i = 1; i < n; ++i) problem.hessian_pattern.push_back({i, i - 1});
  evaluations = 0;
  check_optimum(solve(problem, options), Vector::Ones(n), 1e-5);
  CHECK(evaluations < n / 4);
}

TEST_CASE("a large nonlinear program gives the same bits with one thread and with two") {
  constexpr Index n = 40'000;
  int evaluations = 0;
  NonlinearProgram problem = chain_of_products(n, evaluations);
  problem.lb = Vector::Zero(n);
  Options options{.threads = 1, .start = {.x = Vector::LinSpaced(n, 0.8, 1.3)}};
  const Result serial = solve(problem, options);
  check_optimum(serial, Vector::Ones(n), 1e-4);
  options.threads = 2;
  CHECK(solve(problem, options).x == serial.x);
}

TEST_CASE("no method and no finite difference evaluates outside the bounds") {
  NonlinearProgram problem{.variables = 3, .lb = vec({0, 1, 2}), .ub = vec({1, 1, 2.5})};
  bool inside = true;
  problem.objective = [&](ConstVectorView x) {
    inside = inside && (x.array() >= problem.lb.array() && x.array() <= problem.ub.array()).all();
    return std::pow(x[0] + 1, 2) + x[0] * x[1] + std::pow(x[2] - 4, 2);
  };
  for (const Method method : {Method::interior_point, Method::augmented_lagrangian, Method::lbfgs,
                              Method::conjugate_gradient, Method::proximal_gradient}) {
    check_optimum(solve_from(problem, {7, 7, -7}, method), vec({0, 1, 2.5}), 1e-4);
  }
  CHECK(inside);
}

TEST_CASE("the derivative checker passes right derivatives, and names each wrong entry") {
  const NonlinearProgram right = three_variables_two_rows();
  const Vector x = vec({0.3, -1.2, 2});
  CHECK(check_derivatives(right, x).empty());
  const auto only_error = [&](const NonlinearProgram& problem) {
    const std::vector<DerivativeError> errors = check_derivatives(problem, x);
    REQUIRE(errors.size() == 1);
    return errors[0].message;
  };

  NonlinearProgram wrong = right;
  wrong.gradient = [&](ConstVectorView at, VectorView g) {
    right.gradient(at, g);
    g[2] /= 2;
  };
  CHECK(only_error(wrong).starts_with("gradient[2] is 2, but finite differences give"));

  wrong = right;
  wrong.jacobian_pattern = {{0, 0}, {0, 2}, {1, 1}};
  wrong.jacobian = [](ConstVectorView at, VectorView J) { J << at[2], at[0], std::cos(at[1]); };
  CHECK(only_error(wrong).starts_with("jacobian(1, 0) is not in the pattern"));

  wrong = right;
  wrong.hessian = [&](ConstVectorView at, double sigma, ConstVectorView y, VectorView H) {
    right.hessian(at, sigma, y, H);
    H[3] = -y[0];
  };
  CHECK(only_error(wrong).starts_with("hessian(2, 0) of constraint 0 is -1,"));
}

TEST_CASE("a NaN or an infinity at a trial point shortens the step") {
  for (const int broken : {0, 1}) {
    const NonlinearProgram smooth =
        from_formulas(1, 0, [](Variables x) { return std::vector{x[1] - 0.1 * log(x[1])}; });
    NonlinearProgram problem = smooth;
    problem.objective = [&](ConstVectorView x) {
      return x[0] > 0 ? smooth.objective(x) : broken == 0 ? -infinity : -1.0;
    };
    problem.gradient = [](ConstVectorView x, VectorView g) {
      g[0] = x[0] > 0 ? 1 - 0.1 / x[0] : std::nan("");
    };
    for (const Method method : unconstrained_methods) {
      CAPTURE(broken);
      check_optimum(solve_from(problem, {5}, method), vec({0.1}), 1e-4);
    }
  }
}

TEST_CASE("a NaN at the start is an error that names the function and the index") {
  const NonlinearProgram problem = from_formulas(2, 0, [](Variables x) {
    return std::vector{log(x[1]) + pow(x[2] + 1, 0.5), x[1], log(x[2] + 2)};
  });
  for (const Method method : constrained_methods) {
    CHECK(refuses([&] { solve_from(problem, {-1, 0}, method); }, "objective is"));
    CHECK(refuses([&] { solve_from(problem, {1, -1}, method); }, "gradient["));
  }
  NonlinearProgram row = problem;
  row.constraints = [](ConstVectorView, VectorView c) { c[1] = infinity; };
  CHECK(refuses([&] { solve_from(row, {1, 1}); }, "constraints[1] is inf at the start"));
  row = problem;
  row.jacobian = [](ConstVectorView, VectorView J) { J[2] = infinity; };
  CHECK(refuses([&] { solve_from(row, {1, 1}); }, "jacobian(1, 0) is inf"));
}

TEST_CASE("an exception from a callback passes through, and the Solver still works") {
  for (const Method method : unconstrained_methods) {
    const NonlinearProgram smooth = from_formulas(
        2, 0, [](Variables x) { return std::vector{exp(x[1]) - x[1] + sq(x[2] - x[1] - 1)}; });
    NonlinearProgram problem = smooth;
    int calls = 0;
    problem.gradient = [&](ConstVectorView x, VectorView g) {
      if (++calls == 3) throw std::domain_error("the model failed");
      smooth.gradient(x, g);
    };
    const Options options{.method = method, .start = {.x = vec({2, -3})}};
    Solver solver(problem, options);
    CHECK_THROWS_AS(solver.solve(), std::domain_error);
    const Result result = solver.solve();
    check_optimum(result, vec({0, 1}), 1e-3);
    CHECK(result.x == solve(smooth, options).x);
  }
}

TEST_CASE("every method stops at its limits, with a point and its true objective") {
  const NonlinearProgram problem = rosenbrock();
  for (const Method method : unconstrained_methods) {
    const Options base{.method = method, .start = {.x = vec({-1.2, 1})}};
    const auto ends = [&](const Options& options, Status status) {
      const Result result = solve(problem, options);
      CHECK(result.status == status);
      CHECK(result.objective == problem.objective(result.x));
    };
    Options options = base;
    options.max_iterations = 1;
    ends(options, Status::iteration_limit);
    options = base;
    options.time_limit = 0;
    ends(options, Status::time_limit);
    options = base;
    options.on_iteration = [](const Iteration& iteration) { return iteration.number < 1; };
    ends(options, Status::cancelled);
  }
}

TEST_CASE("an objective with no minimum is reported as diverging") {
  const NonlinearProgram problem =
      from_formulas(2, 0, [](Variables x) { return std::vector{sq(x[1]) - sq(x[2]) - x[2]}; });
  for (const Method method : unconstrained_methods) {
    CAPTURE(std::string(to_string(method)));
    const Result result = solve_from(problem, {0.1, 1}, method);
    CHECK(result.status == Status::inaccurate);
    CHECK(result.message.find("diverge") != std::string::npos);
  }
}

TEST_CASE("a malformed nonlinear program is refused with its cause") {
  const auto refused = [](void (*spoil)(NonlinearProgram&), std::string_view words) {
    NonlinearProgram problem = three_variables_two_rows();
    spoil(problem);
    return refuses([&] { (void)solve(problem); }, words);
  };
  CHECK(refused([](auto& p) { p.variables = 0; }, "variables is 0"));
  CHECK(refused([](auto& p) { p.objective = nullptr; }, "objective is not set"));
  CHECK(refused([](auto& p) { p.constraints = nullptr; }, "constraints is not set"));
  CHECK(refused([](auto& p) { p.l = p.u = Vector(); }, "have no rows"));
  CHECK(refused([](auto& p) { p.lb = vec({0}); }, "lb has 1 entries"));
  CHECK(refused([](auto& p) { p.jacobian_pattern = {{0, 0}, {2, 1}}; }, "jacobian_pattern[1]"));
  CHECK(refused([](auto& p) { p.hessian_pattern = {{0, 1}, {1, 0}}; }, "one triangle"));
  CHECK(refused([](auto& p) { p.terms = 4; }, "batch_gradient"));

  NonlinearProgram problem = three_variables_two_rows();
  CHECK(refuses([&] { (void)solve(problem, {.method = Method::lbfgs}); },
                "these can: interior-point, augmented-lagrangian"));
  CHECK(refuses([&] { (void)solve(problem, {.descent = {.memory = 0}}); }, "descent.memory"));
  problem.lb = vec({0, 2, 0});
  problem.ub = vec({1, 1, 1});
  CHECK(solve(problem).status == Status::infeasible);
}

}  // namespace
}  // namespace saddle::testing
