// The analytic center of the polygon Gx ≤ h: the point that maximizes the product of its slacks.
// With the slacks s as variables, Newton's method needs no start inside the polygon.
#include <iostream>
#include <saddle/nonlinear_program.hpp>
#include <saddle/solver.hpp>

int main() {
  constexpr saddle::Index n = 2;
  constexpr saddle::Index m = 3;
  saddle::Matrix G(m, n);  // the triangle with corners (1, 2), (7, 2) and (1, 5)
  G << -1, 0, 0, -1, 1, 2;
  const Eigen::Vector3d h(-1, -2, 11);

  // minimize −Σ log sᵢ  subject to  Gx + s = h, over (x, s)
  saddle::Matrix A(m, n + m);
  A << G, saddle::Matrix::Identity(m, m);
  saddle::NonlinearProgram problem{.variables = n + m, .A = A.sparseView(), .l = h, .u = h};
  problem.objective = [](auto v) { return -v.tail(m).array().log().sum(); };
  problem.gradient = [](auto v, auto gradient) { gradient.tail(m) = -v.tail(m).cwiseInverse(); };
  for (saddle::Index j = n; j < n + m; ++j) problem.hessian_pattern.push_back({j, j});
  problem.hessian = [](auto v, double sigma, auto, auto values) {
    values = sigma / v.tail(m).array().square();
  };

  // The Hessian is singular in x, which elimination with H + AᵀQA allows.
  const auto print = [](const saddle::Iteration& iteration) {
    std::cout << iteration.number << ": decrement " << iteration.decrement << '\n';
    return true;
  };
  const auto result = saddle::solve(problem, {.method = saddle::Method::newton,
                                              .on_iteration = print,
                                              .start = {.x = saddle::Vector::Ones(n + m)},
                                              .newton = {saddle::NewtonStep::augmented_schur}});

  // The analytic center of a triangle is its centroid.
  const bool right = result.status == saddle::Status::optimal &&
                     (result.x.head(n) - Eigen::Vector2d(3, 3)).norm() < 1e-6;
  return right ? 0 : 1;
}
