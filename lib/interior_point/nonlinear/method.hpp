#pragma once

#include <memory>

#include "optimality/nonlinear_method.hpp"
#include "smooth/evaluator.hpp"

namespace saddle::internal {

/// A primal-dual interior-point method with a filter line search, for any smooth problem.
[[nodiscard]] std::unique_ptr<NonlinearMethod> make_nonlinear_interior_point(Evaluator& evaluator,
                                                                             Context& context,
                                                                             LinearCheck check);

}  // namespace saddle::internal
