#pragma once

#include <memory>

#include "core/context.hpp"
#include "presolve/postsolve.hpp"

namespace saddle::internal {

/// A smaller problem with the same solutions and the way back from it, or null unless it lacks
/// `least_share` of the rows and columns. The problem has no crossed bounds, and outlives the
/// result. Cones keep their rows.
///
/// The reductions are those of Andersen and Andersen (Math. Prog. 71, 1995) that pay before an
/// interior-point method.
[[nodiscard]] std::unique_ptr<Postsolve> presolve(const ConicForm& problem, double least_share,
                                                  const Context& context);

}  // namespace saddle::internal
