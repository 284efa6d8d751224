// What the interior-point methods share about staying near the central path.
#pragma once

#include <algorithm>

#include "linalg/factorization.hpp"

namespace saddle::internal {

/// Gondzio's change to a complementarity product (Comput. Optim. Appl. 6, 1996): what brings it
/// within a factor `spread` of the target. A large product is only nudged, lest it rule the step.
template <int spread = 10>
[[nodiscard]] double centrality_correction(double product, double target) {
  const double low = target / spread;
  const double high = spread * target;
  return std::max(std::clamp(product, low, high) - product, -high);
}

/// How many centrality correctors an iteration can afford: the dearer a factorization is beside a
/// solve, the more. The options may fix the number.
[[nodiscard]] int corrector_budget(const FactorSummary& factor, Index size, const Options& options);

}  // namespace saddle::internal
