// Families from optimal control.
#include <algorithm>
#include <cmath>

#include "models/families/builder.hpp"

namespace saddle::internal::families {
namespace {

/// Heats a body so that its temperature y follows a target: minimize ½‖y − target‖² + ½α‖u‖²
/// subject to −Δy = u by finite differences, with y zero on the boundary, and both limited.
void build_heating(Builder& builder, Index size, int dimensions) {
  constexpr double alpha = 2e-4;
  const Index side = std::max(2L, std::lround(std::pow(size / 2.0, 1.0 / dimensions)));
  const Index nodes = dimensions == 2 ? side * side : side * side * side;
  const double h = 1.0 / (side + 1);

  for (Index node = 0; node < nodes; ++node) {
    double target = builder.uniform(0.9, 1.1);
    for (Index stride = 1; stride < nodes; stride *= side) {
      const Index coordinate = node / stride % side;
      target *= 4 * h * (coordinate + 1) * h * (side - coordinate);
    }
    builder.add({.curvature = 1, .cost = -target, .upper = 0.6});
  }
  for (Index node = 0; node < nodes; ++node) {
    const Index row = builder.add_equality();
    const Index heat = builder.add({.curvature = alpha, .lower = 0, .upper = 6.0 * dimensions});
    builder.put(row, heat, -h * h);
    builder.put(row, node, 2 * dimensions);
    for (Index stride = 1; stride < nodes; stride *= side) {
      const Index coordinate = node / stride % side;
      if (coordinate > 0) builder.put(row, node - stride, -1);
      if (coordinate + 1 < side) builder.put(row, node + stride, -1);
    }
  }
}

}  // namespace

void build_grid(Builder& builder, Index size) { build_heating(builder, size, 2); }

void build_cube(Builder& builder, Index size) { build_heating(builder, size, 3); }

/// Damped masses on springs between two walls start at rest, and chase moving targets with limited
/// forces. Each stage is a step of the semi-implicit Euler method.
void build_mpc(Builder& builder, Index size) {
  constexpr Index masses = 6;
  constexpr Index stage_size = 3 * masses;  // a position, a velocity and a force for each mass
  constexpr double step = 0.25;
  constexpr double damping = 0.1;

  for (Index stage = 0; stage < std::max<Index>(1, size / stage_size); ++stage) {
    for (Index mass = 0; mass < masses; ++mass) {
      const double target = builder.uniform(-3, 3);
      const Index position = builder.add({1, -target, -0.5, 0.5});
      const Index velocity = builder.add({.curvature = 0.1});
      const Index force = builder.add({0.1, 0, -1, 1});

      const Index motion = builder.add_equality();
      builder.put(motion, position, 1);
      builder.put(motion, velocity, -step);
      const Index balance = builder.add_equality();
      builder.put(balance, velocity, 1);
      builder.put(balance, force, -step);
      if (stage == 0) continue;
      const Index before = position - stage_size;
      builder.put(motion, before, -1);
      builder.put(balance, velocity - stage_size, step * damping - 1);
      builder.put(balance, before, 2 * step);
      if (mass > 0) builder.put(balance, before - 3, -step);
      if (mass + 1 < masses) builder.put(balance, before + 3, -step);
    }
  }
}

}  // namespace saddle::internal::families
