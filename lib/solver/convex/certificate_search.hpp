// A run that stalls may have had no solution to find. Each certificate is the solution of a program
// that always has one, on which the method does not depend on diverging gracefully.
#pragma once

#include "core/conic_form.hpp"
#include "optimality/monitor.hpp"

namespace saddle::internal {

/// Minimizes the violation of the constraints, offering its multipliers as a Farkas certificate and
/// its x as a feasible point.
void seek_least_violation(const ConicForm& form, Context& context, Monitor& monitor);

/// Offers the directions that tend to the steepest ray.
void seek_ray(const ConicForm& form, Context& context, Monitor& monitor);

}  // namespace saddle::internal
