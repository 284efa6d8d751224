// The sign of a quadratic form on a polyhedral cone. In general that is NP-hard.
#pragma once

#include "core/context.hpp"
#include "saddle/inspect.hpp"

namespace saddle::internal::inspector {

/// The directions d with fixedᵀd = 0 and one_sidedᵀd ≥ 0, for matrices of unit normals.
struct PolyhedralCone {
  SparseMatrix fixed;
  SparseMatrix one_sided;
};

/// What is known of the least dᵀHd over the unit vectors of a cone; infinity if it has none.
struct LeastCurvature {
  double at_least = -infinity;
  double at_most = infinity;
  Vector direction;  ///< attains `at_most`
};

/// Narrows the bounds until they show how the least curvature compares with ±`threshold`, or as far
/// as a second or so of work allows.
[[nodiscard]] LeastCurvature least_curvature(const SparseMatrix& H, const PolyhedralCone& cone,
                                             double threshold, const Context& context);

}  // namespace saddle::internal::inspector
