#pragma once

#include <memory>

#include "core/context.hpp"
#include "presolve/reductions/postsolve.hpp"

namespace saddle::internal {

/// A smaller problem with the same solutions and the way back from it, or null unless it lacks
/// `least_share` of the rows and columns. The problem has no crossed bounds, and outlives the
/// result. Cones keep their rows. With a share of 0, every search is made, however unpromising.
[[nodiscard]] std::unique_ptr<Postsolve> presolve(const ConicForm& problem, double least_share,
                                                  const Context& context);

/// The share of the rows and columns that a glance shows to be removable: fixed variables, lines of
/// at most one entry, and equalities of two. It copies nothing, where presolve takes three times
/// the matrix.
[[nodiscard]] double plainly_removable_share(const ConicForm& problem);

}  // namespace saddle::internal
