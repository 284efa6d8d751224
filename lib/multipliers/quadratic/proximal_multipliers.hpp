#pragma once

#include <memory>

#include "optimality/convex_method.hpp"
#include "presolve/scaling.hpp"

namespace saddle::internal {

/// The proximal augmented Lagrangian method for LPs and convex QPs. An iteration is one semismooth
/// Newton step.
[[nodiscard]] std::unique_ptr<ConvexMethod> make_proximal_multipliers(const ScaledProgram& program,
                                                                      Context& context);

}  // namespace saddle::internal
