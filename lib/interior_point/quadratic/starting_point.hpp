#pragma once

#include "interior_point/quadratic/newton_system.hpp"

namespace saddle::internal::quadratic {

/// Mehrotra's starting point (SIAM J. Optim. 2, 1992): the least-squares primal and dual solutions,
/// shifted into the interior. `work` is overwritten.
void start_cold(const QuadraticProgram& problem, const Bounds& bounds, NewtonSystem& newton,
                Iterate& iterate, Iterate& work);

/// The given point, moved into the interior only as far as its residuals call for.
void start_warm(const Point& start, const Bounds& bounds, Evaluation& evaluation,
                const Context& context, Iterate& iterate);

}  // namespace saddle::internal::quadratic
