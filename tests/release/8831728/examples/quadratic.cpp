// A quadratic program: solved once, then changed and solved again.
#include <cmath>
#include <cstdio>
#include <saddle/saddle.hpp>

int main() {
  // minimize 4a² + 2ab + 5b² + 1.5a − 2b  subject to  1.5a + b ≥ 4,  a, b ≥ 0
  const saddle::QuadraticProgram qp{.P = saddle::Matrix{{8, 2}, {2, 10}}.sparseView(),
                                    .q = saddle::Vector{{1.5, -2}},
                                    .A = saddle::Matrix{{1.5, 1}}.sparseView(),
                                    .l = saddle::Vector{{4}},
                                    .lb = saddle::Vector{{0, 0}}};
  const saddle::Result result = saddle::solve(qp);
  if (result.status == saddle::Status::optimal) std::printf("a = %g\n", result.x[0]);

  const saddle::Result quick =
      saddle::solve(qp, {.method = saddle::Method::admm, .time_limit = 2.0, .threads = 1});

  saddle::Solver solver(qp);
  solver.solve();
  solver.update({.l = saddle::Vector{{6}}});
  const saddle::Result warm = solver.solve();

  // With the row active at level t, stationarity gives a = (13t − 4.5) / 24.5.
  const auto is_right = [](const saddle::Result& found, double level, double accuracy) {
    return found.status == saddle::Status::optimal &&
           std::abs(found.x[0] - (13 * level - 4.5) / 24.5) < accuracy;
  };
  return is_right(result, 4, 1e-6) && is_right(quick, 4, 1e-3) && is_right(warm, 6, 1e-6) ? 0 : 1;
}
