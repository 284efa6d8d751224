#pragma once

#include <span>

#include "core/partition.hpp"
#include "saddle/cone_program.hpp"

namespace saddle::internal {

/// The scaled problem has P̃ = cost·D P D, q̃ = cost·D q and Ã = E A D, where D = diag(columns) and
/// E = diag(rows). So x = D x̃, y = E ỹ / cost and z = D⁻¹z̃ / cost.
struct Scaling {
  Vector columns;
  Vector rows;
  double cost = 1;
};

/// Ruiz's equilibration of [P Aᵀ; A 0], P being full. The factors are powers of two, so scaling
/// rounds nothing; `cost` is left at 1. The last rows may lie in cones, each of which gets one
/// factor.
[[nodiscard]] Scaling equilibrate(const SparseMatrix& P, const SparseMatrix& A,
                                  std::span<const Cone> cones = {},
                                  const Partition& partition = uncut());

[[nodiscard]] double nearest_power_of_two(double positive);

}  // namespace saddle::internal
