#pragma once

#include <memory>

#include "optimality/convex_method.hpp"
#include "presolve/scaling.hpp"

namespace saddle::internal {

/// ADMM for convex programs: operator splitting on a cached KKT factor. Without cones, it polishes.
[[nodiscard]] std::unique_ptr<ConvexMethod> make_convex_admm(const ScaledProgram& program,
                                                             Context& context);

}  // namespace saddle::internal
