// What every session with a quadratic objective and linear constraints shares.
#pragma once

#include <memory>
#include <vector>

#include "optimality/quadratic_method.hpp"
#include "saddle/quadratic_program.hpp"

namespace saddle::internal {

/// The methods that can solve a problem in standard form, the default first.
[[nodiscard]] std::vector<Method> quadratic_methods(const QuadraticProgram& standard);

/// The one of them to run when `requested` is asked for. Refuses any other.
[[nodiscard]] Method select_quadratic_method(Method requested, const QuadraticProgram& standard);

[[nodiscard]] std::unique_ptr<QuadraticMethod> make_quadratic_method(
    Method method, const QuadraticProgram& standard, Context& context);

/// Ends the solve as `infeasible` if a lower bound lies above its upper bound, and says whether.
bool report_crossed_bounds(const QuadraticProgram& standard, const Names& names, Monitor& monitor);

/// Ends the solve as `nonconvex` if P is, and says whether.
bool report_nonconvexity(const QuadraticProgram& standard, const Names& names, Sense sense,
                         Context& context, Monitor& monitor);

/// If a ray was found but no feasible point, runs the method again with no objective.
void settle_ray(const QuadraticProgram& standard, Context& context, Monitor& monitor);

/// Whether the same bounds are finite, and the same pairs equal.
[[nodiscard]] bool same_bound_kinds(const Vector& lower, const Vector& upper,
                                    const Vector& new_lower, const Vector& new_upper);

}  // namespace saddle::internal
