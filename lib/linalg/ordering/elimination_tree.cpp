#include "linalg/ordering/elimination_tree.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "linalg/csc.hpp"

namespace saddle::internal {
namespace {

// Liu (ACM TOMS 12, 1986).
std::vector<int> parents_of(const Graph& graph, const std::vector<int>& order) {
  const std::vector<int> position = inverse_permutation(order);
  std::vector<int> parent(order.size(), -1), ancestor(order.size(), -1);
  for (int k = 0; k < graph.size(); ++k) {
    for (const int neighbor : graph[order[k]]) {
      for (int j = position[neighbor]; j < k;) {
        const int above = std::exchange(ancestor[j], k);
        if (above < 0) parent[j] = k;
        j = above < 0 ? k : above;
      }
    }
  }
  return parent;
}

// Gilbert, Ng and Peyton (SIAM J. Matrix Anal. Appl. 15, 1994), for a postordered tree. Each row of
// L is a subtree, and adds 1 at each of its leaves and −1 where their paths meet or leave it.
std::vector<int> column_counts(const Graph& graph, const std::vector<int>& order,
                               const std::vector<int>& parent) {
  const int size = graph.size();
  const std::vector<int> position = inverse_permutation(order);
  std::vector<int> count(size), first_descendant(size), set(size), last_leaf(size, -1);
  std::iota(first_descendant.begin(), first_descendant.end(), 0);
  std::iota(set.begin(), set.end(), 0);
  for (int j = 0; j < size; ++j) {
    if (first_descendant[j] == j) ++count[j];
    for (const int neighbor : graph[order[j]]) {
      const int i = position[neighbor];
      if (i < j) continue;
      int previous = std::exchange(last_leaf[i], j);
      if (previous >= first_descendant[j]) continue;
      ++count[j];
      if (previous < 0) continue;
      while (set[previous] != previous) previous = set[previous] = set[set[previous]];
      --count[previous];
    }
    if (parent[j] < 0) continue;
    set[j] = parent[j];
    count[parent[j]] += count[j] - 1;
    first_descendant[parent[j]] = std::min(first_descendant[parent[j]], first_descendant[j]);
  }
  return count;
}

}  // namespace

std::vector<int> inverse_permutation(const std::vector<int>& order) {
  std::vector<int> position(order.size());
  for (int k = 0; k < std::ssize(order); ++k) position[order[k]] = k;
  return position;
}

// Every parent comes after its children, so the sizes of the subtrees give each its place.
std::vector<int> postorder_of(const std::vector<int>& parent) {
  const int size = static_cast<int>(parent.size());
  std::vector<int> extent(size, 1), order(size);
  for (int j = 0; j < size; ++j) {
    if (parent[j] >= 0) extent[parent[j]] += extent[j];
  }
  int roots_end = size;
  for (int j = size - 1; j >= 0; --j) {  // from here on, where a node's next child ends
    int& end = parent[j] < 0 ? roots_end : extent[parent[j]];
    const int place = std::exchange(end, end - extent[j]) - 1;
    order[extent[j] = place] = j;
  }
  return order;
}

EliminationTree elimination_tree(const Graph& graph, const std::vector<int>& order) {
  const std::vector<int> parent = parents_of(graph, order);
  const std::vector<int> postorder = postorder_of(parent);
  const std::vector<int> renumbered = inverse_permutation(postorder);
  EliminationTree tree;
  tree.order.resize(order.size());
  tree.parent.resize(order.size());
  for (int k = 0; k < graph.size(); ++k) {
    const int node = postorder[k];
    tree.order[k] = order[node];
    tree.parent[k] = parent[node] < 0 ? -1 : renumbered[parent[node]];
  }
  tree.count = column_counts(graph, tree.order, tree.parent);
  for (const int count : tree.count) {
    tree.nonzeros += count;
    tree.flops += static_cast<double>(count) * count;
  }
  return tree;
}

EliminationTree bordered_tree(const Graph& graph, const std::vector<int>& order, int border) {
  EliminationTree tree = elimination_tree(graph, order);
  if (border == 0) return tree;
  const int interior = tree.size() - border;
  const std::vector<int> position = inverse_permutation(order);
  std::vector<int> renumbered(order.size());
  for (int k = 0, next = 0; k < tree.size(); ++k) {
    const int given = position[tree.order[k]];
    renumbered[k] = given < interior ? next++ : given;
  }
  EliminationTree bordered;
  for (const int k : inverse_permutation(renumbered)) {
    bordered.append(tree.order[k], tree.parent[k] < 0 ? -1 : renumbered[tree.parent[k]],
                    tree.count[k]);
  }
  bordered.border = border;
  return bordered;
}

PermutedPattern::PermutedPattern(const SparseMatrix& triangle, const std::vector<int>& order)
    : start(order.size() + 2) {
  const Csc a(triangle);
  const std::vector<int> position = inverse_permutation(order);
  for (int j = 0; j < a.columns; ++j) {
    for (int p = a.start[j]; p < a.start[j + 1]; ++p) {
      start[std::max(position[a.row[p]], position[j]) + 2] += a.row[p] != j ? 1 : 0;
    }
  }
  std::partial_sum(start.begin(), start.end(), start.begin());
  row.resize(start.back());
  source.resize(start.back());
  for (int j = 0; j < a.columns; ++j) {
    for (int p = a.start[j]; p < a.start[j + 1]; ++p) {
      if (a.row[p] == j) continue;
      const int i = position[a.row[p]], k = position[j];
      const int at = start[std::max(i, k) + 1]++;
      row[at] = std::min(i, k);
      source[at] = p;
    }
  }
  start.pop_back();
}

}  // namespace saddle::internal
