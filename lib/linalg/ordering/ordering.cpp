#include "linalg/ordering/ordering.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "linalg/cholmod_common.hpp"
#include "linalg/ordering/dissection.hpp"
#include "linalg/ordering/minimum_fill.hpp"

namespace saddle::internal {
namespace {

// A greedy ordering takes time quadratic in a node's degree, so nodes with over 10√n neighbors are
// set aside. Where a few far smaller ones would still rule its time, they are set aside too. They
// are ordered last, which costs little when they are few.
double dense_degree(const Graph& graph) {
  constexpr double outlier = 20;         // times the mean degree
  constexpr double bearable_work = 100;  // for each edge
  const double standard = std::max(16.0, 10 * std::sqrt(graph.size()));
  const double edges = static_cast<double>(graph.items.size()) / 2 + graph.size();
  const double limit = outlier * 2 * edges / graph.size();
  double count = 0;
  double work = 0;
  for (int node = 0; node < graph.size(); ++node) {
    const double neighbors = graph.degree(node);
    if (neighbors <= limit) continue;
    ++count;
    work += neighbors * neighbors;
  }
  if (count * count > edges || work < bearable_work * edges) return standard;
  return std::min(standard, limit);
}

// The upper triangle, with no values.
SparseMatrix triangle_of(const Graph& graph) {
  if (graph.items.size() / 2 > std::numeric_limits<int>::max()) throw std::bad_alloc();
  SparseMatrix upper(graph.size(), graph.size());
  upper.resizeNonZeros(std::ssize(graph.items) / 2);
  int* next = upper.outerIndexPtr() + 1;
  for (int j = 0, count = 0; j < graph.size(); ++j) {
    next[j] = count;
    for (const int i : graph[j]) count += i < j ? 1 : 0;
  }
  for (int i = 0; i < graph.size(); ++i) {
    for (const int j : graph[i]) {
      if (i < j) upper.innerIndexPtr()[next[j]++] = i;
    }
  }
  return upper;
}

}  // namespace

std::vector<int> order_nodes(const Graph& graph, Ordering ordering, const Context& context) {
  std::vector<int> order(graph.size());
  std::iota(order.begin(), order.end(), 0);
  if (ordering == Ordering::natural || graph.items.empty()) return order;
  if (ordering == Ordering::minimum_fill) {
    return minimum_fill_order(graph, dense_degree(graph), context);
  }
  if (ordering == Ordering::nested_dissection) {
    return dissection_order(graph, dense_degree(graph), context);
  }
  CholmodCommon common;
  const SparseMatrix upper = triangle_of(graph);
  cholmod_sparse pattern = cholmod_view(upper);
  common->method[0].prune_dense = dense_degree(graph) / std::sqrt(graph.size());
  cholmod_amd(&pattern, nullptr, 0, order.data(), common.get());
  common.check();
  return order;
}

double ordering_cost(const Graph& graph, Ordering ordering) {
  if (ordering == Ordering::nested_dissection) return dissection_cost(graph);
  const double edges = static_cast<double>(graph.items.size()) / 2;
  const double dense = dense_degree(graph);
  double cost = 100 * edges;
  for (int node = 0; node < graph.size(); ++node) {
    const double neighbors = graph.degree(node);
    if (neighbors <= dense) cost += neighbors * neighbors;
  }
  return cost;
}

EliminationTree order_pivots(const SparseMatrix& triangle, Ordering ordering) {
  const Graph graph(triangle);
  return elimination_tree(graph, order_nodes(graph, ordering, Context()));
}

}  // namespace saddle::internal
