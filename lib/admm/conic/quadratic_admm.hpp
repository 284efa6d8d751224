#pragma once

#include <memory>

#include "optimality/quadratic_method.hpp"
#include "saddle/quadratic_program.hpp"

namespace saddle::internal {

/// ADMM for LPs and convex QPs: operator splitting on a cached KKT factor, then a polish.
[[nodiscard]] std::unique_ptr<QuadraticMethod> make_quadratic_admm(const QuadraticProgram& standard,
                                                                   Context& context);

}  // namespace saddle::internal
