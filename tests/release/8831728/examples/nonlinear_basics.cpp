// A nonlinear program from its objective alone, then with a constraint, then with a regularizer.
#include <cmath>
#include <iostream>
#include <saddle/functions.hpp>
#include <saddle/nonlinear_program.hpp>
#include <saddle/solver.hpp>

namespace {

bool ends_at(const saddle::Result& result, double x0, double x1) {
  std::cout << to_string(result.choices.method) << ": " << result.x.transpose() << '\n';
  return result.status == saddle::Status::optimal &&
         std::hypot(result.x[0] - x0, result.x[1] - x1) < 1e-3;
}

}  // namespace

int main() {
  const auto f = [](auto x) { return std::pow(x[0] - 6, 2) + std::pow(x[1] - 8, 2); };
  saddle::NonlinearProgram problem{.variables = 2, .objective = f};
  const saddle::Result result = saddle::solve(problem);

  saddle::NonlinearProgram sparse = problem;
  sparse.regularizer = saddle::functions::l1(14);

  problem.constraints = [](auto x, auto c) { c[0] = x.squaredNorm(); };
  problem.jacobian = [](auto x, auto values) { values << 2 * x[0], 2 * x[1]; };
  problem.u = saddle::Vector::Constant(1, 25);
  for (const auto& error : saddle::check_derivatives(problem, result.x)) {
    std::cerr << error.message << '\n';
  }

  const bool right = ends_at(result, 6, 8) && ends_at(saddle::solve(problem), 3, 4) &&
                     ends_at(saddle::solve(sparse), 0, 1);
  return right ? 0 : 1;
}
