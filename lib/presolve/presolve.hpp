#pragma once

#include <memory>

#include "core/context.hpp"
#include "presolve/reductions/postsolve.hpp"

namespace saddle::internal {

/// A smaller problem with the same solutions and the way back from it, or null unless it lacks
/// `least_share` of the rows and columns. The problem has no crossed bounds, and outlives the
/// result. Cones keep their rows.
[[nodiscard]] std::unique_ptr<Postsolve> presolve(const ConicForm& problem, double least_share,
                                                  const Context& context);

}  // namespace saddle::internal
