#pragma once

#include "interior_point/quadratic/bounds_system.hpp"

namespace saddle::internal::quadratic {

/// Mehrotra's starting point (SIAM J. Optim. 2, 1992): the least-squares primal and dual solutions,
/// shifted into the interior. `work` is overwritten.
void start_cold(const ScaledProgram& program, const Bounds& bounds, BoundsSystem& newton,
                Iterate& iterate, Iterate& work);

/// A new start, from the end of a full step along a direction that the boundary keeps cutting
/// short. That happens when the solution lies far beyond the first start, and the step shows how
/// far.
void start_farther(const Bounds& bounds, const Iterate& direction, Iterate& iterate);

/// The given point, moved into the interior only as far as its residuals call for.
void start_warm(const Point& start, const Bounds& bounds, Evaluation& evaluation,
                const Context& context, Iterate& iterate);

/// Moves a first-order method's point away from the boundary, by about its error. There is at least
/// one bound, and no team.
void start_from_estimate(const Point& estimate, const Bounds& bounds, Evaluation& evaluation,
                         const Context& context, Iterate& iterate);

}  // namespace saddle::internal::quadratic
