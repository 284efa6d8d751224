#pragma once

#include <memory>

#include "optimality/quadratic_method.hpp"
#include "saddle/quadratic_program.hpp"

namespace saddle::internal {

/// The proximal augmented Lagrangian method for LPs and convex QPs. An iteration is one semismooth
/// Newton step.
[[nodiscard]] std::unique_ptr<QuadraticMethod> make_proximal_multipliers(
    const QuadraticProgram& standard, Context& context);

}  // namespace saddle::internal
