// How an explanation or an inspection names a constraint.
#pragma once

namespace saddle {

/// A row of A or c(x), the bounds of a variable, a cone, or a quadratic constraint.
enum class ConstraintKind { row, variable, cone, quadratic };

/// Which bound. An equality and a cone have `both`.
enum class BoundSide { lower, upper, both };

}  // namespace saddle
