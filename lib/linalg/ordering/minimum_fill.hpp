#pragma once

#include <vector>

#include "core/context.hpp"
#include "linalg/ordering/graph.hpp"

namespace saddle::internal {

/// An elimination order by approximate minimum mean fill (Rothberg and Eisenstat, SIAM J. Matrix
/// Anal. Appl. 19, 1998), on the quotient graph of Amestoy, Davis and Duff (ibid. 17, 1996). Nodes
/// of more than `dense_degree` neighbors come last. Throws an Interruption at the deadline.
[[nodiscard]] std::vector<int> minimum_fill_order(const Graph& graph, double dense_degree,
                                                  const Context& context);

}  // namespace saddle::internal
