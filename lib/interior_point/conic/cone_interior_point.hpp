#pragma once

#include <memory>

#include "optimality/convex_method.hpp"
#include "presolve/scaling.hpp"

namespace saddle::internal {

/// The homogeneous interior-point method.
[[nodiscard]] std::unique_ptr<ConvexMethod> make_cone_interior_point(const ScaledProgram& program,
                                                                     Context& context);

}  // namespace saddle::internal
