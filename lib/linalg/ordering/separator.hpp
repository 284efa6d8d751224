#pragma once

#include <array>
#include <vector>

#include "core/context.hpp"
#include "linalg/ordering/coarsening.hpp"

namespace saddle::internal {

enum class Side : unsigned char { left, right, separator };

/// A side for each node of a connected graph, with no edge from left to right, few nodes in the
/// separator, and neither side much the smaller. Empty if none is found, as for a clique.
///
/// The method is multilevel: Hendrickson and Rothberg (SIAM J. Sci. Comput. 20, 1998), and Karypis
/// and Kumar (ibid.). Throws an Interruption at the deadline.
[[nodiscard]] std::vector<Side> find_separator(const WeightedGraph& graph, const Context& context);

/// The two sides of a separator of the largest component on these nodes; the other components go
/// with the smaller. Both are empty if there is none.
[[nodiscard]] std::array<std::vector<int>, 2> bisect(const Graph& graph,
                                                     const std::vector<int>& nodes);

}  // namespace saddle::internal
