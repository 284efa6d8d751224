#include "linalg/ordering/coarsening.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace saddle::internal {
namespace {

// Clusters of more than two shrink a graph in fewer levels than a matching does, and a star too.
constexpr int most_members = 4;

// Nodes are visited at random only within so many of their place, for the sake of the cache.
constexpr int shuffle_reach = 64;

// Each node in turn, unless it has been joined, joins the cluster of its most appealing neighbor.
class Clustering {
 public:
  Clustering(const WeightedGraph& graph, int heaviest, std::minstd_rand& random)
      : graph_(graph), heaviest_(heaviest), leader_(graph.size()), last_guest_(graph.size(), -1) {
    std::iota(leader_.begin(), leader_.end(), 0);
    std::vector<int> turns = leader_;
    for (int node = 0; node < graph.size(); ++node) {
      const auto draw = static_cast<int>(random());
      const float tiebreak = 1 + static_cast<float>(draw % 1021) / 1e5F;
      const auto size = static_cast<float>(graph.weight[node] * std::sqrt(graph.degree(node) + 1));
      appeal_.push_back(tiebreak / size);
      clusters_.push_back({graph.weight[node]});
      std::swap(turns[node], turns[node - draw % std::min(node + 1, shuffle_reach)]);
    }
    for (const int node : turns) {
      if (leader_[node] != node || clusters_[node].members > 1) continue;
      if (const int host = host_for(node); host >= 0) join(node, host);
    }
  }

  /// For each node, the member that stands for its cluster.
  [[nodiscard]] const std::vector<int>& leaders() const { return leader_; }

 private:
  struct Cluster {
    int weight;
    int members = 1;
  };

  [[nodiscard]] bool has_room(int host, int node) const {
    const Cluster& cluster = clusters_[leader_[host]];
    return cluster.members < most_members && cluster.weight + graph_.weight[node] <= heaviest_;
  }

  // If no neighbor has room, the host is another node that was turned away by the same one.
  int host_for(int node) {
    int host = -1, closest = -1, strongest = 0;
    float best = 0;
    for (auto p = graph_.start[node]; p < graph_.start[node + 1]; ++p) {
      const int neighbor = graph_.items[p], strength = graph_.strength_at(p);
      closest = strength > strongest ? neighbor : closest;
      strongest = std::max(strength, strongest);
      const float pull = static_cast<float>(strength) * appeal_[neighbor];
      if (pull > best && has_room(neighbor, node)) {
        host = neighbor;
        best = pull;
      }
    }
    if (host >= 0 || closest < 0) return host;
    host = std::exchange(last_guest_[closest], node);
    return host >= 0 && has_room(host, node) ? host : -1;
  }

  // A pair has less appeal than its weight alone would give it, so that clusters grow evenly.
  void join(int node, int host) {
    const int leader = leader_[node] = leader_[host];
    Cluster& cluster = clusters_[leader];
    cluster.weight += graph_.weight[node];
    if (++cluster.members == 2) {
      appeal_[leader] *= static_cast<float>(0.5 * graph_.weight[leader] / cluster.weight);
    } else if (cluster.members == most_members) {
      appeal_[leader] = appeal_[host] = 0;
    }
    appeal_[node] = appeal_[leader];
  }

  const WeightedGraph& graph_;
  int heaviest_;
  std::vector<int> leader_;
  std::vector<int> last_guest_;
  std::vector<Cluster> clusters_;  // by leader
  std::vector<float> appeal_;
};

}  // namespace

WeightedGraph::WeightedGraph(const Graph& whole, std::span<const int> nodes,
                             std::vector<int>& number)
    : weight(nodes.size(), 1) {
  std::size_t most_edges = 0;
  for (int k = 0; const int node : nodes) {
    number[node] = k++;
    most_edges += whole.degree(node);
  }
  items.reserve(most_edges);
  for (const int node : nodes) {
    for (const int neighbor : whole[node]) {
      if (number[neighbor] >= 0) items.push_back(number[neighbor]);
    }
    start.push_back(std::ssize(items));
  }
  for (const int node : nodes) number[node] = -1;
}

Coarsening::Coarsening(const WeightedGraph& fine, int heaviest, std::minstd_rand& random)
    : cluster_of(fine.size()) {
  const std::vector<int> leader = Clustering(fine, heaviest, random).leaders();
  int count = 0;
  for (int v = 0; v < fine.size(); ++v) {
    if (leader[v] == v) cluster_of[v] = count++;
  }
  for (int v = 0; v < fine.size(); ++v) cluster_of[v] = cluster_of[leader[v]];
  Lists<int> members;
  members.build(count, [&](const auto& add) {
    for (int v = 0; v < fine.size(); ++v) add(cluster_of[v], v);
  });

  graph.weight.resize(count);
  graph.start.reserve(count + 1);
  graph.items.reserve(fine.items.size());
  graph.strength.reserve(fine.items.size());
  std::vector<int> tie(count), met(count + 1);
  for (int c = 0; c < count; ++c) {
    int found = 0;
    tie[c] = 1;  // as if it had met itself already
    for (const int v : members[c]) {
      graph.weight[c] += fine.weight[v];
      for (auto p = fine.start[v], end = fine.start[v + 1]; p < end; ++p) {
        const int other = met[found] = cluster_of[fine.items[p]];
        found += tie[other] == 0 ? 1 : 0;
        tie[other] += fine.strength_at(p);
      }
    }
    tie[c] = 0;
    graph.items.insert(graph.items.end(), met.begin(), met.begin() + found);
    for (int k = 0; k < found; ++k) met[k] = std::exchange(tie[met[k]], 0);
    graph.strength.insert(graph.strength.end(), met.begin(), met.begin() + found);
    graph.start.push_back(std::ssize(graph.items));
  }
}

}  // namespace saddle::internal
