#pragma once

#include <memory>

#include "core/context.hpp"
#include "presolve/postsolve.hpp"

namespace saddle::internal {

/// A smaller problem with the same solutions and the way back from it, or null if too little can
/// be removed. The problem is in standard form, has no crossed bounds, and outlives the result.
///
/// The reductions are those of Andersen and Andersen (Math. Prog. 71, 1995) that pay before an
/// interior-point method.
[[nodiscard]] std::unique_ptr<Postsolve> presolve(const QuadraticProgram& problem,
                                                  const Context& context);

}  // namespace saddle::internal
