#include "linalg/ordering/separator.hpp"

#include <algorithm>
#include <numeric>
#include <optional>
#include <utility>

#include "linalg/ordering/gain_heap.hpp"

namespace saddle::internal {
namespace {

// Coarsening ends at this many nodes, or where it would keep more than this share of them. No
// cluster takes more than this share of all.
constexpr int coarsest_size = 100;
constexpr double least_shrinking = 0.85;
constexpr double heaviest_cluster = 0.04;

// How many separators are grown on the coarsest graph.
constexpr int seeds = 4;

// A separator with this share of all is what clusters make of a graph with far-reaching edges. It
// says little of the best one for the finer graph.
constexpr double thick_separator = 0.15;

// Sweeps end when the cost stays above this share of what it was.
constexpr double least_progress = 0.98;
constexpr int most_sweeps = 10;

// A sweep ends so many moves after its last gain, or after these few if its cost has doubled.
constexpr std::size_t most_idle_moves = 500;
constexpr std::size_t few_idle_moves = 10;

Side opposite(Side side) { return side == Side::left ? Side::right : Side::left; }

class Weights {
 public:
  int& operator[](Side side) { return of_[static_cast<int>(side)]; }

  // The separator's weight, with a surcharge that grows steeply once the sides are far apart.
  [[nodiscard]] double cost() const {
    const double left = of_[0], right = of_[1], all = left + right + of_[2];
    if (left == 0 || right == 0) return infinity;
    const double excess = all * all / (4 * left * right) - 1;
    return of_[2] * (1 + excess * (0.5 + 0.1 * excess));
  }

 private:
  std::array<int, 3> of_{};
};

struct Cut {
  Cut(const WeightedGraph& graph, std::vector<Side> its_sides) : sides(std::move(its_sides)) {
    for (int node = 0; node < graph.size(); ++node) {
      weights[sides[node]] += graph.weight[node];
      if (sides[node] == Side::separator) separator.push_back(node);
    }
  }

  std::vector<Side> sides;
  std::vector<int> separator;
  Weights weights;
};

class SeparatorSearch {
 public:
  SeparatorSearch(const WeightedGraph& graph, const Context& context)
      : context_(context),
        heap_(graph.size()),
        total_weight_(std::reduce(graph.weight.begin(), graph.weight.end())) {}

  Cut cut(const WeightedGraph& graph) {
    context_.checkpoint();
    std::optional<Cut> best = from_coarser(graph);
    int tries = seeds;
    if (best) tries = best->weights[Side::separator] > thick_separator * total_weight_ ? 1 : 0;
    for (; tries > 0; --tries) {
      Cut grown = grow(graph);
      if (!best || grown.weights.cost() < best->weights.cost()) best = std::move(grown);
    }
    return std::move(*best);
  }

 private:
  std::optional<Cut> from_coarser(const WeightedGraph& graph) {
    if (graph.size() <= coarsest_size) return std::nullopt;
    const Coarsening coarse(graph, static_cast<int>(heaviest_cluster * total_weight_), random_);
    if (coarse.graph.size() > least_shrinking * graph.size()) return std::nullopt;
    const Cut rough = cut(coarse.graph);
    if (rough.weights.cost() == infinity) return std::nullopt;
    std::vector<Side> sides(graph.size());
    for (int node = 0; node < graph.size(); ++node)
      sides[node] = rough.sides[coarse.cluster_of[node]];
    Cut fine(graph, std::move(sides));
    refine(graph, fine);
    return fine;
  }

  // The left side grows greedily from one node, all through the graph.
  Cut grow(const WeightedGraph& graph) {
    std::vector<Side> sides(graph.size(), Side::right);
    sides[random_() % sides.size()] = Side::separator;
    Cut grown(graph, std::move(sides));
    sweep(graph, grown, Side::left, std::nullopt);
    refine(graph, grown);
    return grown;
  }

  void refine(const WeightedGraph& graph, Cut& cut) {
    Side to = cut.weights[Side::left] < cut.weights[Side::right] ? Side::left : Side::right;
    for (int count = 0; count < most_sweeps; ++count, to = opposite(to)) {
      const double before = cut.weights.cost();
      sweep(graph, cut, to, std::min(most_idle_moves, 3 * cut.separator.size()));
      if (count > 0 && !(cut.weights.cost() < least_progress * before)) return;
    }
  }

  // Moves the separator's nodes to one side, the most gainful first, and their neighbors from the
  // other into the separator. Then takes back the moves after the best cut: Fiduccia and
  // Mattheyses (19th Design Automation Conference, 1982).
  void sweep(const WeightedGraph& graph, Cut& cut, Side to, std::optional<std::size_t> patience) {
    const Side from = opposite(to);
    heap_.clear();
    for (const int node : cut.separator) enqueue<false>(graph, cut, node, from);
    moved_.clear();
    std::size_t best_moves = 0, best_length = cut.separator.size();
    double best_cost = cut.weights.cost();
    for (Weights now = cut.weights; !heap_.empty() && now[from] > 0;) {
      const auto move = [&](int node, Side side) {
        now[std::exchange(cut.sides[node], side)] -= graph.weight[node];
        now[side] += graph.weight[node];
      };
      const int node = moved_.emplace_back(heap_.pop());
      move(node, to);
      for (const int neighbor : graph[node]) {
        if (cut.sides[neighbor] != from) continue;
        move(neighbor, Side::separator);
        cut.separator.push_back(neighbor);
        enqueue<true>(graph, cut, neighbor, from);
      }
      if (const double cost = now.cost(); cost < best_cost) {
        best_cost = cost;
        best_moves = moved_.size();
        best_length = cut.separator.size();
        cut.weights = now;
      } else if (patience &&
                 moved_.size() - best_moves > (cost > 2 * best_cost ? few_idle_moves : *patience)) {
        break;
      }
    }
    for (const int node : std::span(moved_).subspan(best_moves)) cut.sides[node] = Side::separator;
    for (const int node : std::span(cut.separator).subspan(best_length)) cut.sides[node] = from;
    std::erase_if(cut.separator, [&](int node) { return cut.sides[node] != Side::separator; });
  }

  // A node's gain is its weight, less that of the neighbors that it would pull in. One that has
  // just been pulled in no longer counts against the others.
  template <bool just_pulled>
  void enqueue(const WeightedGraph& graph, const Cut& cut, int node, Side from) {
    const Side* sides = cut.sides.data();
    const int* weight = graph.weight.data();
    int gain = weight[node];
    for (const int neighbor : graph[node]) {
      gain -= weight[neighbor] * static_cast<int>(sides[neighbor] == from);
      if (just_pulled && sides[neighbor] == Side::separator) heap_.raise(neighbor, weight[node]);
    }
    heap_.insert(node, gain);
  }

  const Context& context_;
  GainHeap heap_;
  int total_weight_;
  std::minstd_rand random_;
  std::vector<int> moved_;
};

}  // namespace

std::vector<Side> find_separator(const WeightedGraph& graph, const Context& context) {
  Cut best = SeparatorSearch(graph, context).cut(graph);
  if (best.weights.cost() == infinity) best.sides.clear();
  return std::move(best.sides);
}

std::array<std::vector<int>, 2> bisect(const Graph& graph, const std::vector<int>& nodes) {
  std::vector<char> out(graph.size(), 1);
  for (const int node : nodes) out[node] = 0;
  const Lists<int> components = graph.components(out);
  std::span<const int> largest;
  for (std::size_t c = 0; c < components.count(); ++c) {
    if (components[c].size() > largest.size()) largest = components[c];
  }
  if (largest.empty()) return {};
  std::vector<int> number(graph.size(), -1);
  const std::vector<Side> sides = find_separator(WeightedGraph(graph, largest, number), Context());
  if (sides.empty()) return {};

  std::array<std::vector<int>, 2> halves;
  for (std::size_t k = 0; k < largest.size(); ++k) {
    out[largest[k]] = 1;
    if (sides[k] != Side::separator) halves[static_cast<int>(sides[k])].push_back(largest[k]);
  }
  std::vector<int>& smaller = *std::ranges::min_element(halves, {}, &std::vector<int>::size);
  std::ranges::copy_if(nodes, std::back_inserter(smaller),
                       [&](int node) { return out[node] == 0; });
  return halves;
}

}  // namespace saddle::internal
