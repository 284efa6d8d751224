#pragma once

#include <random>
#include <vector>

#include "linalg/ordering/graph.hpp"

namespace saddle::internal {

/// A graph whose nodes and edges each stand for some number of another's.
struct WeightedGraph : Graph {
  /// The part of a graph on these nodes, with all weights 1. `number` has −1 for each node of the
  /// graph, before and after.
  WeightedGraph(const Graph& whole, std::span<const int> nodes, std::vector<int>& number);
  WeightedGraph() = default;

  [[nodiscard]] int strength_at(std::int64_t p) const { return strength.empty() ? 1 : strength[p]; }

  std::vector<int> weight;    ///< of each node
  std::vector<int> strength;  ///< of each edge, beside `items`; empty if all are 1
};

/// A smaller likeness of a graph, whose nodes are clusters of closely tied ones.
struct Coarsening {
  /// No cluster grows beyond `heaviest`.
  Coarsening(const WeightedGraph& fine, int heaviest, std::minstd_rand& random);

  std::vector<int> cluster_of;
  WeightedGraph graph;
};

}  // namespace saddle::internal
