#pragma once

#include <cstdint>
#include <vector>

#include "linalg/ordering/graph.hpp"

namespace saddle::internal {

/// A pivot order with its postordered elimination tree. Nodes are numbered as pivots.
struct EliminationTree {
  std::vector<int> order;   ///< the matrix's row for each pivot
  std::vector<int> parent;  ///< −1 at a root
  std::vector<int> count;   ///< entries in each column of L, with the diagonal
  std::int64_t nonzeros = 0;
  double flops = 0;  ///< Σ count²
  int border = 0;    ///< how many of the last pivots are left to a Border; they need no postorder

  [[nodiscard]] int size() const { return static_cast<int>(order.size()); }
  void append(int row, int its_parent, int its_count) {
    order.push_back(row);
    parent.push_back(its_parent);
    count.push_back(its_count);
    nonzeros += its_count;
    flops += static_cast<double>(its_count) * its_count;
  }
};

/// The tree of an elimination order, which it rearranges without changing the fill.
[[nodiscard]] EliminationTree elimination_tree(const Graph& graph, const std::vector<int>& order);

/// The same for an order that ends in a border of this size, which stays as it is.
[[nodiscard]] EliminationTree bordered_tree(const Graph& graph, const std::vector<int>& order,
                                            int border);

[[nodiscard]] std::vector<int> inverse_permutation(const std::vector<int>& order);

/// The nodes of a forest, each after its children, which keep their order.
[[nodiscard]] std::vector<int> postorder_of(const std::vector<int>& parent);

/// The strict upper triangle of a symmetrically permuted matrix, as references to the entries of
/// either triangle of the original. The rows of a column are in no particular order.
struct PermutedPattern {
  PermutedPattern(const SparseMatrix& triangle, const std::vector<int>& order);

  std::vector<int> start;
  std::vector<int> row;
  std::vector<int> source;
};

}  // namespace saddle::internal
