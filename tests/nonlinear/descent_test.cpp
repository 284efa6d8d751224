#include "nonlinear/support.hpp"
#include "saddle/functions.hpp"
#include "support/random.hpp"

namespace saddle::testing {
namespace {

/// The mean of (aᵢᵀx − bᵢ)²/2, with b made so that the gradient at `x` is `gradient`.
NonlinearProgram planted_regression(const Vector& x, const Vector& gradient, Index terms) {
  Random random(11);
  const Index n = x.size();
  const Matrix samples = random.dense(n, terms);
  // Each column is a sample. The last n are unit vectors, whose residuals set the gradient.
  Matrix A(n, terms + n);
  A << samples, Matrix::Identity(n, n);
  Vector residual(terms + n);
  residual.head(terms) = 0.1 * random.vector(terms);
  residual.tail(n) = static_cast<double>(terms + n) * gradient - samples * residual.head(terms);
  const Vector b = A.transpose() * x - residual;

  NonlinearProgram problem{.variables = n, .terms = terms + n};
  const auto count = static_cast<double>(problem.terms);
  problem.objective = [=](ConstVectorView w) {
    return (A.transpose() * w - b).squaredNorm() / 2 / count;
  };
  problem.gradient = [=](ConstVectorView w, VectorView g) {
    g = A * (A.transpose() * w - b) / count;
  };
  problem.batch_gradient = [=](ConstVectorView w, std::span<const Index> batch, VectorView g) {
    for (const Index i : batch) g += (A.col(i).dot(w) - b[i]) * A.col(i);
    g /= static_cast<double>(batch.size());
  };
  return problem;
}

Options tight(Method method) { return {.method = method, .abs_tol = 1e-8, .rel_tol = 1e-8}; }

TEST_CASE("with an exact search, DFP, BFGS and conjugate gradients end in two steps") {
  const NonlinearProgram problem =
      from_formulas(2, 0, [](Variables x) { return std::vector{10 * sq(x[1]) + sq(x[2])}; });
  for (const Method method : {Method::dfp, Method::bfgs, Method::conjugate_gradient}) {
    Options options = tight(method);
    options.start.x = vec({0.1, 1});
    options.descent.line_search = LineSearch::exact;
    options.on_iteration = [](const Iteration& iteration) {
      if (iteration.number == 1) CHECK(distance(iteration.point->x, vec({-9, 90}) / 110) <= 1e-12);
      return true;
    };
    const Result result = solve(problem, options);
    check_optimum(result, vec({0, 0}), 1e-10);
    CHECK(result.iterations == 2);
  }
}

TEST_CASE("each direction with each line search minimizes Rosenbrock's function") {
  NonlinearProgram problem{.variables = 2};
  problem.objective = [](ConstVectorView x) {
    return 100 * std::pow(x[1] - x[0] * x[0], 2) + std::pow(1 - x[0], 2);
  };
  for (const Method method : line_search_methods) {
    for (const LineSearch search :
         {LineSearch::backtracking, LineSearch::strong_wolfe, LineSearch::exact}) {
      CAPTURE(static_cast<int>(search));
      const Options options{
          .method = method, .start = {.x = vec({-1.2, 1})}, .descent = {.line_search = search}};
      problem.ub = {};
      check_optimum(solve(problem, options), vec({1, 1}), 1e-3);
      problem.ub = vec({0.5, 2});
      const Result bounded = solve(problem, options);
      check_optimum(bounded, vec({0.5, 0.25}), 1e-3);
      CHECK(bounded.z[0] == doctest::Approx(1).epsilon(1e-2));
    }
  }
}

TEST_CASE("the descent methods solve planted QPs with bounds") {
  Random random(5);
  const PlantedProgram planted = planted_program(random, 60, 0, 200);
  for (const Method method : line_search_methods) {
    check_optimum(solve(planted.problem, tight(method)), planted.optimum.x, 1e-5);
  }
  check_optimum(solve(planted.problem, tight(Method::proximal_gradient)), planted.optimum.x, 1e-5);
}

TEST_CASE("the proximal and the stochastic gradient method find a planted lasso solution") {
  const Vector x = vec({1.5, 0, -0.7, 0, 0, 2});
  const Vector subgradient = 0.02 * vec({1, 0.4, -1, -0.6, 0.1, 1});
  NonlinearProgram problem = planted_regression(x, -subgradient, 300);
  problem.regularizer = functions::l1(0.02);
  for (const Method method : {Method::automatic, Method::stochastic_gradient}) {
    const Result result = solve(problem, tight(method));
    check_optimum(result, x);
    CHECK(result.x[1] == 0);
    CHECK(distance(result.z, subgradient) <= 1e-6);
    CHECK(result.objective == doctest::Approx(problem.objective(x) + 0.02 * x.lpNorm<1>()));
  }
}

TEST_CASE("a set as the regularizer gives the projected gradient method") {
  NonlinearProgram problem = from_formulas(3, 0, [](Variables x) {
    return std::vector{sq(x[1] - 0.9) + sq(x[2] - 0.5) + sq(x[3] + 1)};
  });
  problem.regularizer = functions::simplex();
  Options options = tight(Method::proximal_gradient);
  options.start.x = vec({0.9, 0.5, -1});  // stationary, but outside the set
  check_optimum(solve(problem, options), vec({0.7, 0.3, 0}));
}

TEST_CASE("momentum saves most of the steps on an ill-conditioned problem") {
  const QuadraticProgram qp{.P = sparse_rows(3, {1, 0, 0, 0, 30, 0, 0, 0, 2000}),
                            .q = vec({-2, 30, -1000})};
  Options options = tight(Method::proximal_gradient);
  options.presolve = false;
  const Result accelerated = solve(qp, options);
  options.descent.accelerate = false;
  const Result plain = solve(qp, options);
  check_optimum(accelerated, vec({2, -1, 0.5}));
  check_optimum(plain, vec({2, -1, 0.5}));
  CHECK(2 * accelerated.iterations < plain.iterations);
}

TEST_CASE("stochastic gradient repeats for one seed, differs for another, and works unreduced") {
  const Vector x = vec({1.5, -0.2, 0.7});
  const NonlinearProgram problem = planted_regression(x, Vector::Zero(3), 500);
  Options options{.method = Method::stochastic_gradient, .descent = {.batch_size = 8, .seed = 1}};
  const Result first = solve(problem, options);
  check_optimum(first, x, 1e-3);
  CHECK(solve(problem, options).x == first.x);
  options.descent.seed = 2;
  CHECK(solve(problem, options).x != first.x);
  options.descent.variance_reduction = false;
  CHECK(distance(solve(problem, options).x, x) <= 1e-2);
}

}  // namespace
}  // namespace saddle::testing
