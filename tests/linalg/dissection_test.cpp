#include <doctest/doctest.h>

#include <algorithm>
#include <numeric>

#include "core/error.hpp"
#include "linalg/ordering/ordering.hpp"
#include "linalg/ordering/separator.hpp"
#include "support/random.hpp"

namespace saddle::internal {
namespace {

using Edges = std::vector<Eigen::Triplet<double>>;

Graph graph_of(int size, const Edges& edges) {
  SparseMatrix pattern(size, size);
  pattern.setFromTriplets(edges.begin(), edges.end());
  const SparseMatrix both = pattern + SparseMatrix(pattern.transpose());
  return Graph(SparseMatrix(both.triangularView<Eigen::Upper>()));
}

void add_grid(Edges& edges, int first, int width, int height, int depth) {
  for (int k = 0; k < width * height * depth; ++k) {
    if (k % width > 0) edges.emplace_back(first + k - 1, first + k, 1);
    if (k / width % height > 0) edges.emplace_back(first + k - width, first + k, 1);
    if (k >= width * height) edges.emplace_back(first + k - width * height, first + k, 1);
  }
}

Graph grid(int width, int height, int depth) {
  Edges edges;
  add_grid(edges, 0, width, height, depth);
  return graph_of(width * height * depth, edges);
}

// The first `hubs` nodes touch all others.
Graph with_hubs(int size, int hubs, Edges edges = {}) {
  for (int hub = 0; hub < hubs; ++hub) {
    for (int node = hub + 1; node < size; ++node) edges.emplace_back(hub, node, 1);
  }
  return graph_of(size, edges);
}

Graph random_graph(int size, int per_node) {
  const SparseMatrix pattern = testing::Random(5).sparse(size, size, per_node);
  return Graph(SparseMatrix(pattern.triangularView<Eigen::Upper>()));
}

std::vector<int> all_nodes(const Graph& graph) {
  std::vector<int> nodes(graph.size());
  std::iota(nodes.begin(), nodes.end(), 0);
  return nodes;
}

std::vector<int> dissected(const Graph& graph, int threads = 1) {
  return order_nodes(graph, Ordering::nested_dissection, Context({.threads = threads}));
}

double flops_of(const Graph& graph, Ordering ordering) {
  return elimination_tree(graph, order_nodes(graph, ordering, Context())).flops;
}

TEST_CASE("a separator parts a long grid across its width, near the middle") {
  const Graph graph = grid(200, 12, 1);
  const auto [left, right] = bisect(graph, all_nodes(graph));
  CHECK(graph.size() - std::ssize(left) - std::ssize(right) == 12);
  CHECK(std::min(left.size(), right.size()) > 1000);
  std::vector<bool> is_left(graph.size());
  for (const int node : left) is_left[node] = true;
  const auto touches_left = [&](int node) {
    return std::ranges::any_of(graph[node], [&](int neighbor) { return is_left[neighbor]; });
  };
  CHECK(std::ranges::none_of(right, touches_left));
}

TEST_CASE("a clique has no separator, and stray components are kept") {
  const Graph clique = with_hubs(150, 150);
  CHECK(bisect(clique, all_nodes(clique))[0].empty());
  CHECK(bisect(clique, {})[0].empty());

  Edges edges;
  add_grid(edges, 7, 60, 5, 1);
  const Graph graph = graph_of(307, edges);
  const auto [left, right] = bisect(graph, all_nodes(graph));
  CHECK(left.size() + right.size() == 302);
}

TEST_CASE("dissection orders every node once, and alike on any number of threads") {
  Edges pieces, mesh;
  for (int k = 0; k < 4; ++k) add_grid(pieces, 1000 * k, 9, 9, 3 + 3 * k);
  add_grid(mesh, 3, 14, 14, 14);
  for (const Graph& graph : {grid(2, 1, 1), grid(5000, 1, 1), grid(30, 30, 24), with_hubs(3000, 1),
                             with_hubs(400, 400), with_hubs(900, 40), with_hubs(2747, 3, mesh),
                             graph_of(4500, pieces), random_graph(3000, 12)}) {
    CAPTURE(graph.size());
    std::vector<int> order = dissected(graph);
    CHECK(dissected(graph, 3) == order);
    std::ranges::sort(order);
    CHECK(order == all_nodes(graph));
  }
}

TEST_CASE("dissection beats AMD on meshes, and adds little to a path") {
  const Graph cube = grid(24, 24, 24), square = grid(160, 160, 1), path = grid(3000, 1, 1);
  CHECK(flops_of(cube, Ordering::nested_dissection) < 0.75 * flops_of(cube, Ordering::amd));
  CHECK(flops_of(square, Ordering::nested_dissection) < 0.8 * flops_of(square, Ordering::amd));
  // A path's inner nodes go by halves, which adds an entry for each.
  CHECK(elimination_tree(path, dissected(path)).nonzeros < 3 * 3000);
}

TEST_CASE("dissection heeds the time limit") {
  const Context context({.time_limit = 0});
  CHECK_THROWS_AS((void)order_nodes(random_graph(900, 30), Ordering::nested_dissection, context),
                  Interruption);
}

}  // namespace
}  // namespace saddle::internal
