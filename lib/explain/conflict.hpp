#pragma once

#include "explain/inequalities.hpp"

namespace saddle::internal::explanation {

struct Conflict {
  Inequalities members;  ///< proved infeasible, in the order of the rows
  bool irreducible = false;
};

/// A small infeasible part of a system, from a checked Farkas proof that the whole is infeasible.
[[nodiscard]] Conflict find_conflict(const InequalitySystem& system, const Point& proof,
                                     const Context& context);

}  // namespace saddle::internal::explanation
