#pragma once

#include "saddle/quadratic_program.hpp"

namespace saddle::internal {

/// A guess, from the data of an equilibrated problem in standard form, at the size of its
/// multipliers over that of its variables. Penalties and proximal weights have this unit.
[[nodiscard]] double natural_penalty(const QuadraticProgram& problem);

}  // namespace saddle::internal
