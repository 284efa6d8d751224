#pragma once

#include <memory>

#include "optimality/nonlinear_method.hpp"
#include "smooth/evaluator.hpp"

namespace saddle::internal {

/// The method of multipliers: Hestenes and Powell's for equalities, Rockafellar's for inequalities.
/// The bounds on x stay in the subproblem.
[[nodiscard]] std::unique_ptr<NonlinearMethod> make_nonlinear_augmented_lagrangian(
    Evaluator& evaluator, Context& context);

/// Uzawa's method, which is projected gradient ascent on the dual of a strongly convex problem.
/// If the problem is `quadratic`, one factor of its Hessian serves all the iterations.
[[nodiscard]] std::unique_ptr<NonlinearMethod> make_uzawa(Evaluator& evaluator, Context& context,
                                                          bool quadratic);

}  // namespace saddle::internal
