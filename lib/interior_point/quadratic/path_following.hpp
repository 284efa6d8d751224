#pragma once

#include <memory>

#include "optimality/convex_method.hpp"
#include "presolve/scaling.hpp"

namespace saddle::internal {

/// The infeasible primal-dual interior-point method, for LPs and convex QPs.
[[nodiscard]] std::unique_ptr<ConvexMethod> make_quadratic_interior_point(
    const ScaledProgram& program, Context& context);

}  // namespace saddle::internal
