#pragma once

#include <memory>

#include "optimality/convex_method.hpp"
#include "presolve/scaling.hpp"

namespace saddle::internal {

/// ADMM for convex programs: operator splitting on a cached KKT factor. Without cones, it polishes.
[[nodiscard]] std::unique_ptr<ConvexMethod> make_convex_admm(const ScaledProgram& program,
                                                             Context& context);

/// The same for a method that has another to fall back on. It stalls once its residuals lag behind
/// a steady fall to the tolerance in this many steps.
[[nodiscard]] std::unique_ptr<ConvexMethod> make_paced_admm(const ScaledProgram& program,
                                                            Context& context, std::int64_t steps);

}  // namespace saddle::internal
