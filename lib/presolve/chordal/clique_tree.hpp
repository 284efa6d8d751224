// The cliques of a chordal graph that covers a symmetric matrix's pattern. See Vandenberghe and
// Andersen, "Chordal graphs and semidefinite optimization" (2015), chapters 3 and 4.
#pragma once

#include <vector>

#include "linalg/lists.hpp"
#include "linalg/ordering/graph.hpp"

namespace saddle::internal::chordal {

/// A run of nodes that no later clique has, and the *separator* that it shares with its parent.
struct Clique {
  [[nodiscard]] int size() const { return own + static_cast<int>(separator.size()); }

  /// Its nodes ascend: first its own, then the separator.
  [[nodiscard]] int node(int place) const {
    return place < own ? first + place : separator[place - own];
  }
  [[nodiscard]] int place_of(int node) const;

  int first = 0;
  int own = 0;
  std::vector<int> separator;
  int parent = -1;  ///< −1 at a root
};

/// Nodes are the matrix's rows, renumbered. Each clique comes before its parent.
struct CliqueTree {
  /// `order` is an elimination order of the graph, and `parent` its elimination tree. Pivot k joins
  /// the clique of pivot `leader[k]`, which is k itself or one of its ancestors.
  CliqueTree(const Graph& graph, const std::vector<int>& order, const std::vector<int>& parent,
             const std::vector<int>& leader);

  std::vector<Clique> cliques;
  std::vector<int> node_of_row;
  std::vector<int> owner;  ///< the clique of each node
};

}  // namespace saddle::internal::chordal
