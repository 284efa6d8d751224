// Methods that use only gradients, for problems with no rows.
#pragma once

#include <memory>

#include "optimality/nonlinear_method.hpp"
#include "smooth/evaluator.hpp"

namespace saddle::internal {

/// Gradient descent, nonlinear conjugate gradients, DFP, BFGS or L-BFGS, all with bounds.
[[nodiscard]] std::unique_ptr<NonlinearMethod> make_line_search_descent(Method method,
                                                                        Evaluator& evaluator,
                                                                        Context& context);

/// These two take a regularizer or bounds. The second needs a finite sum.
[[nodiscard]] std::unique_ptr<NonlinearMethod> make_proximal_gradient(Evaluator& evaluator,
                                                                      Context& context);
[[nodiscard]] std::unique_ptr<NonlinearMethod> make_stochastic_gradient(Evaluator& evaluator,
                                                                        Context& context);

}  // namespace saddle::internal
