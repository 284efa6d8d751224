// Which method suits which convex program.
#pragma once

#include <memory>

#include "optimality/convex_method.hpp"
#include "presolve/scaling.hpp"

namespace saddle::internal {

/// The method to run when `requested` is asked for. Refuses one that cannot solve the form.
[[nodiscard]] Method select_convex_method(Method requested, const ConicForm& form);

/// Whether a form has no cones, and no P but zeros.
[[nodiscard]] bool is_linear_program(const ConicForm& form);

/// Whether the solve is without an answer, and may go on. It takes back a stall.
[[nodiscard]] bool needs_another_run(Monitor& monitor);

/// Whether a method was made for convex programs. The others see a QP as a nonlinear program, and
/// take it in the caller's units, which their options are in.
[[nodiscard]] bool is_convex_method(Method method);

[[nodiscard]] std::unique_ptr<ConvexMethod> make_convex_method(Method method,
                                                               const ScaledProgram& program,
                                                               Context& context);

}  // namespace saddle::internal
