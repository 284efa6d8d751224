#include "linalg/ordering/graph.hpp"

#include <utility>

#include "core/parallel.hpp"
#include "linalg/csc.hpp"

namespace saddle::internal {

Graph::Graph(const SparseMatrix& triangle) {
  const Csc a(triangle);
  build(a.columns, [&](const auto& add) {
    for (int j = 0; j < a.columns; ++j) {
      for (int p = a.start[j]; p < a.start[j + 1]; ++p) {
        if (a.row[p] == j) continue;
        add(j, a.row[p]);
        add(a.row[p], j);
      }
    }
  });
}

Graph Graph::without(std::span<const int> eliminated, std::vector<int>& kept,
                     const Context& context) const {
  std::vector<int> number(size());
  for (const int node : eliminated) number[node] = -1;
  kept.clear();
  for (int node = 0; node < size(); ++node) {
    if (number[node] < 0) continue;
    number[node] = static_cast<int>(kept.size());
    kept.push_back(node);
  }
  std::vector<int> renumbered(items.size());
  for (std::size_t p = 0; p < items.size(); ++p) renumbered[p] = number[items[p]];

  const auto list_neighbors = [&](Index begin, Index end, Graph& part) {
    constexpr int nodes_between_checkpoints = 256;
    std::vector<int> seen_by(kept.size(), -1), found(kept.size() + 1);
    for (auto k = static_cast<int>(begin); k < end; ++k) {
      if (k % nodes_between_checkpoints == 0) context.checkpoint();
      int count = 0;
      const auto meet = [&](int other) {
        found[count] = other;
        count += std::exchange(seen_by[other], k) != k ? 1 : 0;
      };
      seen_by[k] = k;
      for (auto p = start[kept[k]]; p < start[kept[k] + 1] && count + 1 < std::ssize(kept); ++p) {
        if (renumbered[p] >= 0) {
          meet(renumbered[p]);
        } else {
          for (auto q = start[items[p]]; q < start[items[p] + 1]; ++q) meet(renumbered[q]);
        }
      }
      part.items.insert(part.items.end(), found.begin(), found.begin() + count);
      part.start.push_back(std::ssize(part.items));
    }
  };
  constexpr std::size_t least_shared_items = 100'000;
  const int threads = items.size() < least_shared_items ? 1 : context.threads();
  const Index count = std::ssize(kept);
  const Tiles tiles(count, 1 + count / (threads == 1 ? 1 : 4 * threads));
  std::vector<Graph> parts(tiles.count);
  tiles.for_each(threads,
                 [&](Index t) { list_neighbors(tiles.begin(t), tiles.begin(t + 1), parts[t]); });
  Graph rest = std::move(parts[0]);
  for (Graph& part : std::span(parts).subspan(1)) rest.append(std::exchange(part, {}));
  return rest;
}

Lists<int> Graph::components(std::vector<char> out) const {
  Lists<int> found{{0}, {}};
  const auto meet = [&](int node) {
    if (std::exchange(out[node], 1) == 0) found.items.push_back(node);
  };
  for (int root = 0; root < size(); ++root) {
    if (out[root] != 0) continue;
    meet(root);
    for (auto k = found.start.back(); k < std::ssize(found.items); ++k) {
      for (const int neighbor : (*this)[found.items[k]]) meet(neighbor);
    }
    found.start.push_back(std::ssize(found.items));
  }
  return found;
}

}  // namespace saddle::internal
