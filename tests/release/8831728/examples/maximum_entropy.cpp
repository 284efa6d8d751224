// The distribution of most entropy for a die whose mean is 4.5, by Newton's method.
#include <cmath>
#include <iostream>
#include <saddle/nonlinear_program.hpp>
#include <saddle/solver.hpp>

int main() {
  constexpr saddle::Index faces = 6;
  saddle::Matrix moments(2, faces);
  moments << 1, 1, 1, 1, 1, 1, 1, 2, 3, 4, 5, 6;

  saddle::NonlinearProgram problem{.variables = faces, .sense = saddle::Sense::maximize};
  problem.objective = [](auto p) { return -(p.array() * p.array().log()).sum(); };
  problem.gradient = [](auto p, auto gradient) { gradient = -1 - p.array().log(); };
  for (saddle::Index j = 0; j < faces; ++j) problem.hessian_pattern.push_back({j, j});
  problem.hessian = [](auto p, double sigma, auto, auto values) { values = -sigma / p.array(); };
  problem.A = moments.sparseView();
  problem.l = problem.u = Eigen::Vector2d(1, 4.5);

  // The start need not meet the rows, and the logarithm's NaN keeps the steps where p > 0.
  const auto result = saddle::solve(problem, {.start = {.x = saddle::Vector::Ones(faces)}});
  std::cout << result.x.transpose() << '\n';

  // The answer is the geometric sequence that has those moments.
  const saddle::Vector ratios = result.x.tail(faces - 1).cwiseQuotient(result.x.head(faces - 1));
  const bool right = result.status == saddle::Status::optimal &&
                     ratios.maxCoeff() - ratios.minCoeff() < 1e-6 &&
                     (moments * result.x - problem.l).norm() < 1e-6;
  return right ? 0 : 1;
}
