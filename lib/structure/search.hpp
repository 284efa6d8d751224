#pragma once

#include "saddle/structure.hpp"

namespace saddle::internal::structure {

/// Seeks a few variables and rows without which the graph of the KKT matrix falls into blocks.
/// Where it takes graph partitioning, it aims at `parts` of them, unless that is 0.
[[nodiscard]] Structure search(const QuadraticProgram& problem, int parts);

}  // namespace saddle::internal::structure
