// A QP is also a nonlinear program: Newton's, Uzawa's and the descent methods, on its terms.
#pragma once

#include <memory>

#include "optimality/quadratic_method.hpp"
#include "saddle/quadratic_program.hpp"

namespace saddle::internal {

/// Whether `method` is one of those, and can solve the problem.
[[nodiscard]] bool smooth_method_suits(Method method, const QuadraticProgram& standard);

[[nodiscard]] std::unique_ptr<QuadraticMethod> make_smooth_method(Method method,
                                                                  const QuadraticProgram& standard,
                                                                  Context& context);

}  // namespace saddle::internal
