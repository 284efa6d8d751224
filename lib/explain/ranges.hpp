#pragma once

#include "core/convex_program.hpp"
#include "saddle/explain.hpp"

namespace saddle::internal::explanation {

/// Adds the range of each part of the data, and a warning for each that endangers accuracy.
void add_ranges(const ConvexProgram& problem, const Names& names, Explanation& explanation);

}  // namespace saddle::internal::explanation
