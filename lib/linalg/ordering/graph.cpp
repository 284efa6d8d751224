#include "linalg/ordering/graph.hpp"

#include <utility>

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

Graph Graph::without(std::span<const int> eliminated, std::vector<int>& kept) const {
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

  Graph rest;
  rest.start.reserve(kept.size() + 1);
  std::vector<int> seen_by(kept.size(), -1), found(kept.size() + 1);
  for (int k = 0; k < std::ssize(kept); ++k) {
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
    rest.items.insert(rest.items.end(), found.begin(), found.begin() + count);
    rest.start.push_back(std::ssize(rest.items));
  }
  return rest;
}

}  // namespace saddle::internal
