#include "linalg/ordering/dissection.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/parallel.hpp"
#include "linalg/ordering/minimum_fill.hpp"
#include "linalg/ordering/separator.hpp"

namespace saddle::internal {
namespace {

// A part is not cut further once it has so few nodes, or so small a share of all.
constexpr int smallest_part = 200;
constexpr int most_parts = 64;

// Lopsided cuts could go on and on.
constexpr int greatest_depth = 16;

// The separators of these levels come last, level by level. Minimum fill mingles the others: the
// multisection of Ashcraft and Liu (SIAM J. Matrix Anal. Appl. 19, 1998).
constexpr int strict_levels = 4;

// Nodes of so few neighbors cause little fill, and are eliminated before any cut is sought, round
// by round while they are this share of all (Ost, Schulz and Strash, ALENEX 2021).
constexpr int low_degree = 6;
constexpr double least_thinning = 0.1;

// The domains are ordered in batches of at least this many nodes.
constexpr int smallest_batch = 2000;

// A graph, with the name that each of its nodes has in another.
struct Part {
  WeightedGraph graph;
  std::vector<int> names;
};

std::vector<int> identity(int size) {
  std::vector<int> nodes(size);
  std::iota(nodes.begin(), nodes.end(), 0);
  return nodes;
}

// No two of them are adjacent.
std::vector<int> low_nodes(const Graph& graph) {
  std::vector<int> chosen;
  std::vector<bool> blocked(graph.size());
  for (int degree = 0; degree <= low_degree; ++degree) {
    for (int node = 0; node < graph.size(); ++node) {
      if (graph.degree(node) != degree || blocked[node]) continue;
      chosen.push_back(node);
      for (const int neighbor : graph[node]) blocked[neighbor] = true;
    }
  }
  return chosen;
}

// Separators, and the *domains* that they leave. Dense nodes count as the first separator.
class Dissection {
 public:
  Dissection(const Graph& graph, double dense_degree, const Context& context)
      : graph_(graph),
        context_(context),
        largest_domain_(std::max(smallest_part, graph.size() / most_parts)),
        depth_(graph.size()) {
    for (int node = 0; node < graph.size(); ++node) {
      if (graph.degree(node) > dense_degree) depth_[node] = 1;
    }
    std::vector<Part> parts = large_parts(graph, identity(graph.size()));
    while (!parts.empty() && deepest_ < greatest_depth) parts = cut_each(std::move(parts));
  }

  // No order within a domain bears on the best one for another, or for the separators.
  [[nodiscard]] std::vector<int> order() const {
    const Lists<int> domains = components(graph_, identity(graph_.size()));
    const int batch_size = std::max(smallest_batch, largest_domain_);
    std::vector<std::int64_t> batch_start{0};
    for (const std::int64_t end : domains.start) {
      if (end >= batch_start.back() + batch_size) batch_start.push_back(end);
    }
    if (batch_start.back() < domains.start.back()) batch_start.push_back(domains.start.back());

    std::vector<int> order(graph_.size());
    parallel_for(context_.threads(), std::ssize(batch_start), [&](Index task) {
      if (task == 0) return order_separators(domains, order.data() + domains.items.size());
      const std::int64_t begin = batch_start[task - 1];
      order_domains(std::span(domains.items).subspan(begin, batch_start[task] - begin),
                    order.data() + begin);
    });
    return order;
  }

 private:
  // What the separators so far leave of a part.
  [[nodiscard]] Lists<int> components(const Graph& graph, const std::vector<int>& names) const {
    std::vector<char> out(names.size());
    for (std::size_t k = 0; k < names.size(); ++k) out[k] = depth_[names[k]] > 0 ? 1 : 0;
    return graph.components(std::move(out));
  }

  [[nodiscard]] std::vector<Part> large_parts(const Graph& graph,
                                              const std::vector<int>& names) const {
    const Lists<int> all = components(graph, names);
    std::vector<Part> parts;
    std::vector<int> number(graph.size(), -1);
    for (std::size_t c = 0; c < all.count(); ++c) {
      if (std::ssize(all[c]) <= largest_domain_) continue;
      parts.push_back({WeightedGraph(graph, all[c], number), {}});
      for (const int node : all[c]) parts.back().names.push_back(names[node]);
    }
    return parts;
  }

  // Returns the parts of the next level.
  std::vector<Part> cut_each(std::vector<Part> parts) {
    ++deepest_;
    std::ranges::stable_sort(parts, std::greater{},
                             [](const Part& part) { return part.graph.items.size(); });
    std::vector<std::vector<Part>> pieces(parts.size());
    parallel_for(context_.threads(), std::ssize(parts), [&](Index k) {
      const Part part = std::move(parts[k]);
      const std::vector<Side> sides = find_separator(part.graph, context_);
      if (sides.empty()) return;
      for (int node = 0; node < part.graph.size(); ++node) {
        if (sides[node] == Side::separator) depth_[part.names[node]] = deepest_;
      }
      pieces[k] = large_parts(part.graph, part.names);
    });
    parts.clear();
    for (std::vector<Part>& some : pieces) std::ranges::move(some, std::back_inserter(parts));
    return parts;
  }

  // Their neighbors in the separators are kept for their share in the degrees, as the halo of
  // Pellegrini, Roman and Amestoy (Concurrency Pract. Exper. 12, 2000).
  void order_domains(std::span<const int> nodes, int* order) const {
    const auto inner = static_cast<int>(nodes.size());
    std::vector<int> number(graph_.size(), -1);
    int count = 0;
    for (const int node : nodes) number[node] = count++;
    for (const int node : nodes) {
      for (const int neighbor : graph_[node]) {
        if (number[neighbor] < 0) number[neighbor] = count++;
      }
    }
    Graph local;
    local.build(count, [&](const auto& add) {
      for (int k = 0; k < inner; ++k) {
        for (const int neighbor : graph_[nodes[k]]) {
          add(k, number[neighbor]);
          if (number[neighbor] >= inner) add(number[neighbor], k);
        }
      }
    });
    std::vector<int> stages(count, never);
    std::fill_n(stages.begin(), inner, 0);
    for (const int k : minimum_fill_order(local, infinity, context_, stages)) *order++ = nodes[k];
  }

  // Each domain acts as one node, which goes first. The dense nodes come last as they are.
  void order_separators(const Lists<int>& domains, int* order) const {
    std::vector<int> nodes, number(graph_.size(), -1), stages;
    for (int node = 0; node < graph_.size(); ++node) {
      if (depth_[node] <= 1) continue;
      number[node] = static_cast<int>(nodes.size());
      nodes.push_back(node);
      stages.push_back(std::max(1, 2 + strict_levels - depth_[node]));
    }
    for (std::size_t d = 0; d < domains.count(); ++d) {
      for (const int node : domains[d]) number[node] = static_cast<int>(stages.size());
      stages.push_back(0);
    }
    Graph quotient;
    quotient.build(stages.size(), [&](const auto& add) {
      std::vector<int> met_by(stages.size(), -1);
      for (int k = 0; k < std::ssize(nodes); ++k) {
        for (const int neighbor : graph_[nodes[k]]) {
          const int other = number[neighbor];
          if (other < 0 || std::exchange(met_by[other], k) == k) continue;
          add(k, other);
          if (other >= std::ssize(nodes)) add(other, k);
        }
      }
    });
    for (const int k : minimum_fill_order(quotient, infinity, context_, stages)) {
      if (k < std::ssize(nodes)) *order++ = nodes[k];
    }
    for (int node = 0; node < graph_.size(); ++node) {
      if (depth_[node] == 1) *order++ = node;
    }
  }

  const Graph& graph_;
  const Context& context_;
  int largest_domain_;
  std::vector<int> depth_;  // of each node's separator, from 1; 0 in a domain
  int deepest_ = 1;
};

}  // namespace

std::vector<int> dissection_order(const Graph& graph, double dense_degree, const Context& context) {
  std::vector<int> order, names = identity(graph.size());
  Graph thinned;
  const Graph* rest = &graph;
  for (std::vector<int> kept;; names.swap(kept)) {
    const std::vector<int> low = low_nodes(*rest);
    if (static_cast<double>(low.size()) <= least_thinning * rest->size()) break;
    for (const int node : low) order.push_back(names[node]);
    thinned = rest->without(low, kept, context);
    rest = &thinned;
    for (int& node : kept) node = names[node];
  }
  for (const int node : Dissection(*rest, dense_degree, context).order())
    order.push_back(names[node]);
  return order;
}

double dissection_cost(const Graph& graph) {
  double cost = 150 * static_cast<double>(graph.items.size());
  for (int node = 0; node < graph.size(); ++node)
    cost += graph.degree(node) > low_degree ? 2500 : 500;
  return cost;
}

}  // namespace saddle::internal
