// The same problem in the forms that file formats can hold. The variables keep their places.
#pragma once

#include "saddle/cone_program.hpp"

namespace saddle::internal {

/// Checked, with every part present and every P full, but still in its own sense and with its
/// names.
[[nodiscard]] ConeProgram completed(const ConeProgram& problem);

/// For MPS and LP: zero and nonnegative cones become rows, and the cones of
/// quadratic_cones.hpp quadratic constraints. Any other cone is refused.
[[nodiscard]] ConeProgram without_cones(ConeProgram problem);

enum class SignBounds { keep, as_cones };

/// For CBF and SDPA: only a linear objective and cones, and perhaps bounds of zero. A quadratic
/// objective adds one variable at the end, which bounds it through a rotated cone.
[[nodiscard]] ConeProgram in_conic_form(const ConeProgram& problem, SignBounds signs);

}  // namespace saddle::internal
