#include "presolve/chordal/clique_tree.hpp"

#include <algorithm>
#include <utility>

namespace saddle::internal::chordal {

int Clique::place_of(int node) const {
  if (node < first + own) return node - first;
  return own + static_cast<int>(std::ranges::lower_bound(separator, node) - separator.begin());
}

CliqueTree::CliqueTree(const Graph& graph, const std::vector<int>& order,
                       const std::vector<int>& parent, const std::vector<int>& leader)
    : node_of_row(graph.size()), owner(graph.size()) {
  const int size = graph.size();
  Lists<int> members;
  members.build(size, [&](const auto& add) {
    for (int k = 0; k < size; ++k) add(leader[k], order[k]);
  });
  std::vector<int> leaders;
  for (int k = 0, node = 0; k < size; ++k) {
    if (leader[k] != k) continue;
    cliques.push_back({node, static_cast<int>(members[k].size()), {}});
    for (const int row : members[k]) {
      node_of_row[row] = node;
      owner[node++] = static_cast<int>(leaders.size());
    }
    leaders.push_back(k);
  }

  // A separator is what remains of the children's separators and of the clique's own neighbors.
  for (std::size_t c = 0; c < cliques.size(); ++c) {
    auto& [first, own, separator, its_parent] = cliques[c];
    for (const int row : members[leaders[c]]) {
      for (const int neighbor : graph[row]) separator.push_back(node_of_row[neighbor]);
    }
    std::erase_if(separator, [end = first + own](int node) { return node < end; });
    std::ranges::sort(separator);
    separator.erase(std::unique(separator.begin(), separator.end()), separator.end());
    if (parent[leaders[c]] < 0) continue;
    its_parent = owner[node_of_row[order[parent[leaders[c]]]]];
    std::vector<int>& inherited = cliques[its_parent].separator;
    inherited.insert(inherited.end(), separator.begin(), separator.end());
  }
}

}  // namespace saddle::internal::chordal
