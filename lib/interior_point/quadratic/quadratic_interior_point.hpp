#pragma once

#include <memory>

#include "optimality/quadratic_method.hpp"
#include "saddle/quadratic_program.hpp"

namespace saddle::internal {

/// The primal-dual interior-point method for LPs and convex QPs.
[[nodiscard]] std::unique_ptr<QuadraticMethod> make_quadratic_interior_point(
    const QuadraticProgram& standard, Context& context);

}  // namespace saddle::internal
