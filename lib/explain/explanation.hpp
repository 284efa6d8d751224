#pragma once

#include "core/context.hpp"
#include "core/convex_program.hpp"
#include "saddle/explain.hpp"

namespace saddle::internal::explanation {

/// Explains a result of this problem, within what is left of the context's time.
[[nodiscard]] Explanation explained(Result result, const ConvexProgram& problem, Sense sense,
                                    const Names& names, const Context& context);

}  // namespace saddle::internal::explanation
