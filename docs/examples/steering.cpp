// Steers a rocket of constant thrust to a given height and horizontal speed in the least time.
#include <cmath>
#include <iostream>
#include <saddle/saddle.hpp>

int main() {
  const int steps = 100;
  const double thrust = 100;
  saddle::Model model;
  const auto angle = model.variables(steps, {.lower = -1.5, .upper = 1.5});
  const auto vx = model.variables(steps + 1), vy = model.variables(steps + 1);
  const auto height = model.variables(steps + 1);
  const auto time = model.variable({.lower = 0, .start = 1});

  const saddle::Expression h = time / steps;
  for (int k = 0; k < steps; ++k) {
    model.constrain(vx[k + 1] == vx[k] + h * thrust * cos(angle[k]));
    model.constrain(vy[k + 1] == vy[k] + h * thrust * sin(angle[k]));
    model.constrain(height[k + 1] == height[k] + h * (vy[k] + vy[k + 1]) / 2);
  }
  for (const auto& at_rest : {vx[0], vy[0], height[0], vy[steps]}) model.constrain(at_rest == 0);
  model.constrain(height[steps] == 5);
  const saddle::Index speed = model.constrain(vx[steps] == 45);
  model.minimize(time);

  const saddle::Result result = saddle::solve(model);
  std::cout << time.value(result.x) << " s, and " << -result.y[speed] << " s more per m/s\n";

  // The maximum principle makes the tangent of the angle linear in time, and by symmetry odd.
  const auto slope = [&](int k) { return std::tan(angle[k].value(result.x)); };
  bool right = result.status == saddle::Status::optimal && slope(0) > 0;
  for (int k = 0; k < steps; ++k) {
    right = right && std::abs(slope(k) - slope(0) * (1 - 2.0 * k / (steps - 1))) < 1e-4;
  }
  return right ? 0 : 1;
}
