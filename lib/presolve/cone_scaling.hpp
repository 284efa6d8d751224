#pragma once

#include "core/conic_form.hpp"
#include "presolve/scaling.hpp"

namespace saddle::internal {

/// Ruiz's equilibration with one factor for all the rows of a cone, which therefore stays the same
/// cone. Make a ScaledProgram of `form.qp` with it. When the matrices change, make a new one:
/// `reload(true)` would scale each row alone.
[[nodiscard]] Scaling equilibrate(const ConicForm& form, int passes = 6);

/// Changes the units of x and of the objective, so that the largest right-hand side and the largest
/// cost are near 1. The scaled matrix A stays as it is.
[[nodiscard]] Scaling normalize(const ConicForm& form, Scaling scaling);

}  // namespace saddle::internal
