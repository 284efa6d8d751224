#pragma once

#include "explain/inequalities.hpp"

namespace saddle::internal::explanation {

struct Repair {
  std::vector<Explanation::BoundChange> changes;  ///< empty if none were found
  bool least = false;  ///< whether their total is known to be close to the least
};

/// Changes of bounds, least in total, after which a solve finds the system feasible.
[[nodiscard]] Repair find_repair(const InequalitySystem& system, const Context& context);

}  // namespace saddle::internal::explanation
