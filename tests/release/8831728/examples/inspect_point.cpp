// The KKT points of x₁x₂ on the unit circle, classified.
#include <cmath>
#include <iostream>
#include <saddle/inspect.hpp>
#include <saddle/nonlinear_program.hpp>

int main() {
  const saddle::NonlinearProgram circle{
      .variables = 2,
      .objective = [](auto x) { return x[0] * x[1]; },
      .constraints = [](auto x, auto c) { c[0] = x.squaredNorm(); },
      .l = saddle::Vector::Ones(1),
      .u = saddle::Vector::Ones(1)};
  const saddle::Vector x = saddle::Vector{{1, 1}}.normalized();
  const saddle::Inspection found = saddle::inspect(circle, {.x = x});
  std::cout << to_string(found.kind) << ", y = " << found.y << '\n';  // strict_maximum, y = -0.5

  const bool right =
      found.kind == saddle::PointKind::strict_maximum && std::abs(found.y[0] + 0.5) < 1e-6;
  return right ? 0 : 1;
}
