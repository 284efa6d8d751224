#pragma once

#include <optional>

#include "core/context.hpp"
#include "saddle/quadratic_program.hpp"

namespace saddle::internal {

/// Seeks the exact active set from a point near the optimum of a problem in standard form, whatever
/// method found it. The caller decides which point is better.
[[nodiscard]] std::optional<Point> polish(const QuadraticProgram& standard, const Point& point,
                                          Context& context);

}  // namespace saddle::internal
