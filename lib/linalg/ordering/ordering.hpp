#pragma once

#include <vector>

#include "core/context.hpp"
#include "linalg/ordering/elimination_tree.hpp"

namespace saddle::internal {

/// An elimination order. `ordering` is not `automatic`.
[[nodiscard]] std::vector<int> order_nodes(const Graph& graph, Ordering ordering,
                                           const Context& context);

/// The nanoseconds that `order_nodes` is expected to take.
[[nodiscard]] double ordering_cost(const Graph& graph, Ordering ordering);

/// An elimination order for the pattern of a triangle, with its tree.
[[nodiscard]] EliminationTree order_pivots(const SparseMatrix& triangle, Ordering ordering);

}  // namespace saddle::internal
