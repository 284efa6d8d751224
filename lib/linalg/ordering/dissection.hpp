#pragma once

#include <vector>

#include "core/context.hpp"
#include "linalg/ordering/graph.hpp"

namespace saddle::internal {

/// An elimination order by nested dissection (George, SIAM J. Numer. Anal. 10, 1973), with minimum
/// fill within the parts. Nodes of more than `dense_degree` neighbors come last. The order does not
/// depend on the number of threads. Throws an Interruption at the deadline.
[[nodiscard]] std::vector<int> dissection_order(const Graph& graph, double dense_degree,
                                                const Context& context);

/// The nanoseconds that it is expected to take on one thread.
[[nodiscard]] double dissection_cost(const Graph& graph);

}  // namespace saddle::internal
