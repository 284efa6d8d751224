#pragma once

#include "explain/inequalities.hpp"

namespace saddle::internal::explanation {

/// The least total change of bounds after which a solve finds the system feasible; empty if none
/// was found.
[[nodiscard]] std::vector<Explanation::BoundChange> find_repair(const InequalitySystem& system,
                                                                const Context& context);

}  // namespace saddle::internal::explanation
