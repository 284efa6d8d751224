#pragma once

#include "saddle/types.hpp"

namespace saddle {

/// Variables and multipliers, for the Lagrangian f + yᵀ(Ax) + zᵀx − wᵀ(Gx + h) + Σ vᵢgᵢ(x).
///
/// A multiplier is positive at an upper bound and negative at a lower one. A maximization has the
/// multipliers of minimizing −f. The separable problems say what the parts mean for them.
struct Point {
  Vector x{};
  Vector y{};  ///< rows
  Vector z{};  ///< variable bounds
  Vector w{};  ///< cones; lies in the dual cone
  Vector v{};  ///< quadratic constraints gᵢ(x) ≤ uᵢ
};

/// How far a point is from optimal, on the caller's own data.
///
/// Each is the largest violation divided by 1 plus the size of the terms of its own equation. With
/// abs_tol and rel_tol equal, a point is optimal when all three are within that tolerance.
struct Residuals {
  double primal = infinity;  ///< rows, bounds and cones
  double dual = infinity;    ///< stationarity
  double gap = infinity;     ///< duality gap, or complementarity where there is no dual value
};

}  // namespace saddle
