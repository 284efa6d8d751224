#pragma once

#include <array>
#include <vector>

#include "linalg/ordering/graph.hpp"

namespace saddle::internal {

/// Two parts of these nodes, which increase, with no edge between them and few nodes left out.
/// Both are empty where CHOLMOD was built without METIS, or METIS lacks memory.
[[nodiscard]] std::array<std::vector<int>, 2> bisect(const Graph& graph,
                                                     const std::vector<int>& nodes);

}  // namespace saddle::internal
