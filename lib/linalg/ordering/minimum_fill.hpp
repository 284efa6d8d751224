#pragma once

#include <limits>
#include <span>
#include <vector>

#include "core/context.hpp"
#include "linalg/ordering/graph.hpp"

namespace saddle::internal {

/// The stage of a node that is left out of the order, but counts as a neighbor.
inline constexpr int never = std::numeric_limits<int>::max();

/// An elimination order by approximate minimum mean fill (Rothberg and Eisenstat, SIAM J. Matrix
/// Anal. Appl. 19, 1998), on the quotient graph of Amestoy, Davis and Duff (ibid. 17, 1996). Nodes
/// of more than `dense_degree` neighbors come last. If each node is given a stage, from 0, it waits
/// for those of earlier ones. Throws an Interruption at the deadline.
[[nodiscard]] std::vector<int> minimum_fill_order(const Graph& graph, double dense_degree,
                                                  const Context& context,
                                                  std::span<const int> stages = {});

}  // namespace saddle::internal
