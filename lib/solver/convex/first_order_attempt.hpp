#pragma once

#include "core/conic_form.hpp"
#include "optimality/monitor.hpp"

namespace saddle::internal {

/// Runs ADMM if the method is left open, and hundreds of its steps cost less than the Schur
/// complements of an interior-point method would.
///
/// That is so where a semidefinite cone has many more variables or constraints than its order. ADMM
/// has the solve's own tolerances, and gives up as soon as it falls behind the pace that would meet
/// them within its budget. `start` may be null.
void attempt_first_order(const ConicForm& form, const Point* start, Context& context,
                         Monitor& monitor);

}  // namespace saddle::internal
