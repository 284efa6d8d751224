// What the interior-point methods share about staying near the central path.
#pragma once

#include <algorithm>

#include "linalg/factorization.hpp"

namespace saddle::internal {

/// Gondzio's change to a complementarity product (Comput. Optim. Appl. 6, 1996): what brings it
/// within a factor of ten of the target. A large product is only nudged, lest it rule the step.
[[nodiscard]] inline double centrality_correction(double product, double target) {
  const double low = 0.1 * target;
  const double high = 10 * target;
  return std::max(std::clamp(product, low, high) - product, -high);
}

/// How many centrality correctors an iteration can afford: the dearer a factorization is beside a
/// solve, the more. The options may fix the number.
[[nodiscard]] int corrector_budget(const FactorSummary& factor, Index size, const Options& options);

}  // namespace saddle::internal
