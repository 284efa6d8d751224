#pragma once

#include <span>
#include <vector>

#include "core/context.hpp"
#include "linalg/lists.hpp"
#include "saddle/types.hpp"

namespace saddle::internal {

/// The neighbors of each node, in no particular order. No node is its own.
struct Graph : Lists<int> {
  Graph() { start = {0}; }

  /// Of a symmetric matrix, given either triangle.
  explicit Graph(const SparseMatrix& triangle);

  [[nodiscard]] int size() const { return static_cast<int>(start.size()) - 1; }
  [[nodiscard]] int degree(int node) const {
    return static_cast<int>(start[node + 1] - start[node]);
  }

  /// What is left once some nodes, no two of them adjacent, are eliminated: each joins its
  /// neighbors to one another. Node k of the result is node kept[k]. Throws an Interruption at the
  /// deadline.
  [[nodiscard]] Graph without(std::span<const int> eliminated, std::vector<int>& kept,
                              const Context& context) const;

  /// The nodes of each component, breadth first, without those that are marked as `out`.
  [[nodiscard]] Lists<int> components(std::vector<char> out) const;
};

}  // namespace saddle::internal
