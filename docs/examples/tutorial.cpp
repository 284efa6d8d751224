// The program of docs/tutorial.md: production and storage over four periods.
#include <iostream>
#include <saddle/saddle.hpp>
#include <vector>

int main() {
  const saddle::Vector demand{{3, 4, 11, 2}};
  const int T = 4;  // x = (p₀ … p₃, s₀ … s₃)
  std::vector<Eigen::Triplet<double>> cost, balance;
  for (int t = 0; t < T; ++t) {
    cost.emplace_back(t, t, 1);
    balance.emplace_back(t, t, 1);
    balance.emplace_back(t, T + t, -1);
    if (t > 0) balance.emplace_back(t, T + t - 1, 1);
  }
  saddle::QuadraticProgram qp{.P = saddle::SparseMatrix(2 * T, 2 * T),
                              .A = saddle::SparseMatrix(T, 2 * T),
                              .l = demand,
                              .u = demand,
                              .lb = saddle::Vector::Zero(2 * T),
                              .ub = saddle::Vector::Constant(2 * T, saddle::infinity)};
  qp.P.setFromTriplets(cost.begin(), cost.end());
  qp.A.setFromTriplets(balance.begin(), balance.end());
  qp.ub.tail(T).setConstant(3);

  saddle::Solver solver(qp, {.log = [](auto line) { std::cerr << line << '\n'; }});
  const saddle::Result result = solver.solve();
  if (result.status != saddle::Status::optimal) {
    std::cerr << result.message << '\n';
    return 1;
  }
  std::cout << result.objective << '\n'               // 59
            << result.x.head(T).transpose() << '\n'   // production: 5 5 8 2
            << result.x.tail(T).transpose() << '\n';  // stock: 2 3 0 0

  std::cout << result.y.transpose() << '\n'           // -5 -5 -8 -2
            << result.z.tail(T).transpose() << '\n';  // 0 3 -6 -2

  qp.ub.tail(T).setConstant(4);
  solver.update({.ub = qp.ub});
  std::cout << solver.solve().objective << '\n';  // 56.75

  // Production is level between periods whose stock is at neither bound.
  const saddle::Vector found{{result.objective, solver.solve().objective}};
  const bool right = found.isApprox(saddle::Vector{{59, 56.75}}, 1e-6) &&
                     result.x.isApprox(saddle::Vector{{5, 5, 8, 2, 2, 3, 0, 0}}, 1e-5) &&
                     result.y.isApprox(saddle::Vector{{-5, -5, -8, -2}}, 1e-5) &&
                     result.z.tail(T).isApprox(saddle::Vector{{0, 3, -6, -2}}, 1e-5);
  return right ? 0 : 1;
}
