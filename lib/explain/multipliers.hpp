// What can be read straight from a result's multipliers.
#pragma once

#include "core/convex_program.hpp"
#include "explain/inequalities.hpp"

namespace saddle::internal::explanation {

/// The constraints that an optimum rests on, the dearest first.
[[nodiscard]] std::vector<Explanation::Binding> binding_constraints(const ConvexProgram& problem,
                                                                    const InequalitySystem& system,
                                                                    Sense sense,
                                                                    const Result& optimum);

/// The constraints that have a part in a Farkas proof.
[[nodiscard]] std::vector<Explanation::Constraint> proof_support(const ConvexProgram& problem,
                                                                 const InequalitySystem& system,
                                                                 const Point& proof);

}  // namespace saddle::internal::explanation
