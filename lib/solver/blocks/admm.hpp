#pragma once

#include <memory>

#include "optimality/convex_method.hpp"
#include "presolve/scaling.hpp"

namespace saddle::internal::by_blocks {

/// Consensus ADMM on the linking variables of a form that has a partition, and sharing ADMM on its
/// linking rows.
[[nodiscard]] std::unique_ptr<ConvexMethod> make_admm(const ScaledProgram& program,
                                                      Context& context);

}  // namespace saddle::internal::by_blocks
