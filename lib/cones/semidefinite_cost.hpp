// What semidefinite cones cost a method, in modelled nanoseconds. Choices between forms and between
// methods go by these, and never by the clock.
#pragma once

namespace saddle::internal {

/// From this order on, an interior-point method begins with the HKM scaling.
inline constexpr int least_hkm_order = 120;

/// A cone's own part of an interior-point iteration: its scaling, its steps and their lengths.
[[nodiscard]] constexpr double cone_iteration_cost(double order) {
  const double per_cube = order < least_hkm_order ? 1.2 : 0.1;
  return 5000 + order * order * (300 + per_cube * order);
}

/// Forming a dense Schur complement over this many unknowns.
[[nodiscard]] constexpr double schur_assembly_cost(double unknowns) {
  return 6 * unknowns * unknowns;
}

/// Eliminating all but `kept` unknowns of a dense block, with an iteration's solves.
[[nodiscard]] constexpr double elimination_cost(double unknowns, double kept = 0) {
  const auto whole = [](double size) { return size * size * (7 + 0.01 * size); };
  return whole(unknowns) - whole(kept);
}

/// One projection onto the cone, which is an eigendecomposition.
[[nodiscard]] constexpr double projection_cost(double order) {
  return 2000 + order * order * (130 + 0.3 * order);
}

}  // namespace saddle::internal
