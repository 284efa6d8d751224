#pragma once

#include <memory>

#include "optimality/nonlinear_method.hpp"
#include "smooth/evaluator.hpp"

namespace saddle::internal {

/// Damped Newton, from a feasible or an infeasible start (Boyd and Vandenberghe, chapter 10). The
/// problem has no bounds, and its only rows are linear equalities.
[[nodiscard]] std::unique_ptr<NonlinearMethod> make_newton(Evaluator& evaluator, Context& context);

}  // namespace saddle::internal
