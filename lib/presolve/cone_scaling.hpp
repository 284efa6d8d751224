#pragma once

#include "core/conic_form.hpp"
#include "presolve/scaling.hpp"

namespace saddle::internal {

/// Ruiz's equilibration with one factor for all the rows of a cone, which therefore stays the same
/// cone. Make a ScaledProgram of `form.qp` with it. When the matrices change, make a new one:
/// `reload(true)` would scale each row alone.
[[nodiscard]] Scaling equilibrate(const ConicForm& form, int passes = 6);

}  // namespace saddle::internal
