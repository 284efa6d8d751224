// A boat against quadratic drag, v′ = u − v², with thrust 0 ≤ u ≤ 1, starts at rest and goes as far
// as it can in two seconds. The trapezoidal rule makes that a sparse nonlinear program.
#include <cmath>
#include <iostream>
#include <saddle/nonlinear_program.hpp>
#include <saddle/solver.hpp>

int main() {
  using saddle::Index;
  constexpr Index steps = 2000;
  constexpr double duration = 2;
  static constexpr double h = duration / steps;
  constexpr Index u = steps + 1;  // x holds the speeds v₀ … vₙ, and then the thrust of each step

  saddle::NonlinearProgram problem{.variables = u + steps, .sense = saddle::Sense::maximize};
  problem.objective = [](auto x) { return h * (x.head(u).sum() - x[steps] / 2); };
  problem.gradient = [](auto, auto gradient) {
    gradient.head(u).setConstant(h);
    gradient[steps] = h / 2;
  };

  problem.l = problem.u = saddle::Vector::Zero(steps);
  problem.constraints = [](auto x, auto c) {
    for (Index k = 0; k < steps; ++k) {
      c[k] = (x[k + 1] - x[k]) / h + (x[k] * x[k] + x[k + 1] * x[k + 1]) / 2 - x[u + k];
    }
  };
  for (Index k = 0; k < steps; ++k) {
    for (const Index j : {k, k + 1, u + k}) problem.jacobian_pattern.push_back({k, j});
    for (const Index j : {k, k + 1}) problem.hessian_pattern.push_back({j, j});
  }
  problem.jacobian = [](auto x, auto values) {
    for (Index k = 0; k < steps; ++k)
      values.segment(3 * k, 3) << x[k] - 1 / h, x[k + 1] + 1 / h, -1;
  };
  problem.hessian = [](auto, double, auto y, auto values) {
    for (Index k = 0; k < steps; ++k) values[2 * k] = values[2 * k + 1] = y[k];
  };

  problem.lb = saddle::Vector::Zero(problem.variables);
  problem.ub = saddle::Vector::Constant(problem.variables, saddle::infinity);
  problem.ub[0] = 0;
  problem.ub.tail(steps).setOnes();

  const saddle::Result result = saddle::solve(problem);
  std::cout << "distance " << result.objective << " after " << result.iterations << " iterations\n";

  // At full thrust v = tanh t, so the distance is log cosh t.
  const bool right = result.status == saddle::Status::optimal &&
                     std::abs(result.objective - std::log(std::cosh(duration))) < 1e-6;
  return right ? 0 : 1;
}
