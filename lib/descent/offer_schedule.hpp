#pragma once

#include <cstdint>

#include "core/context.hpp"

namespace saddle::internal {

/// First-order steps are cheap and many.
inline constexpr std::int64_t descent_iterations = 100'000;

/// Checking a point costs as much as a first-order step. This picks the points that are worth it:
/// those near the tolerance, and those well ahead of the last one picked.
class OfferSchedule {
 public:
  explicit OfferSchedule(Tolerance tolerance) : near_(tolerance.allowed(1)) {}

  [[nodiscard]] bool due(double error) {
    if (error > near_ && error > 0.8 * last_) return false;
    last_ = error;
    return true;
  }

 private:
  double near_;
  double last_ = infinity;
};

}  // namespace saddle::internal
