// Models mostly link their blocks by their longest lines, or by their inequalities, so those are
// tried first, in linear time. Nested dissection finds the rest. The candidates compete by the
// share of the matrix that they leave covered (Bergner et al., Math. Program. 149, 2015).
#include "structure/search.hpp"

#include <algorithm>
#include <numeric>

#include "linalg/ordering/separator.hpp"
#include "structure/labels.hpp"

namespace saddle::internal::structure {
namespace {

// A linking line costs more than its area shows: it joins a dense matrix, or slows ADMM.
constexpr double linking_weight = 5;

// One block scores 1, and two equal ones that nothing links 0.5.
constexpr double useful_score = 0.75;
constexpr double convincing_score = 0.3;

constexpr int usual_parts = 8;

// The variables, then the rows.
Graph kkt_graph(const QuadraticProgram& problem) {
  const auto n = static_cast<int>(problem.q.size());
  Graph graph;
  graph.build(n + problem.l.size(), [&](const auto& add) {
    for (int j = 0; j < n; ++j) {
      for (SparseMatrix::InnerIterator it(problem.P, j); it; ++it) {
        if (it.index() != j) add(j, it.index());
      }
      for (SparseMatrix::InnerIterator it(problem.A, j); it; ++it) {
        add(j, n + it.index());
        add(n + it.index(), j);
      }
    }
  });
  return graph;
}

// The connected components of the nodes that have been admitted so far. The others link them.
class Components {
 public:
  explicit Components(const Graph& graph)
      : graph_(&graph),
        parent_(graph.size(), linking),
        size_(graph.size(), 1),
        outside_(graph.size()) {}

  [[nodiscard]] bool has(int node) const { return parent_[node] != linking; }

  [[nodiscard]] int root(int node) {
    while (parent_[node] != node) node = parent_[node] = parent_[parent_[node]];
    return node;
  }

  void admit(int node) {
    parent_[node] = node;
    --outside_;
    ++area_;
    for (const int neighbor : (*graph_)[node]) {
      if (has(neighbor)) unite(root(node), root(neighbor));
    }
  }

  /// Admits each node that would join no two components, but for those of a single node.
  void admit_needless_links() {
    for (int node = 0; node < graph_->size(); ++node) {
      if (has(node)) continue;
      int only = linking;
      const auto is_another = [&](int neighbor) {
        if (!has(neighbor) || size_[root(neighbor)] == 1) return false;
        if (only == linking) only = root(neighbor);
        return root(neighbor) != only;
      };
      if (std::ranges::none_of((*graph_)[node], is_another) && only != linking) admit(node);
    }
  }

  [[nodiscard]] double score() const {
    const double nodes = std::max(graph_->size(), 1);
    return area_ / (nodes * nodes) + linking_weight * outside_ / nodes;
  }

  /// A label for each node. Those that stand alone are too small for blocks, and join the smallest.
  [[nodiscard]] std::vector<int> labels() {
    std::vector<int> labels(graph_->size(), linking);
    int smallest = linking;
    for (int node = 0; node < graph_->size(); ++node) {
      if (!has(node)) continue;
      const int own = labels[node] = root(node);
      if (size_[own] > 1 && (smallest == linking || size_[own] < size_[smallest])) smallest = own;
    }
    for (int& label : labels) {
      if (label != linking && size_[label] == 1 && smallest != linking) label = smallest;
    }
    return labels;
  }

 private:
  void unite(int a, int b) {
    if (a == b) return;
    if (size_[a] < size_[b]) std::swap(a, b);
    area_ += 2.0 * size_[a] * size_[b];
    size_[a] += size_[b];
    parent_[b] = a;
  }

  const Graph* graph_;
  std::vector<int> parent_;
  std::vector<int> size_;  // of each root's component
  int outside_;
  double area_ = 0;  // Σ size²
};

// Of the nodes that may link, takes those above the degree that scores best.
template <class MayLink>
Components without_longest(const Graph& graph, const MayLink& may_link) {
  std::vector<int> order(graph.size());
  std::iota(order.begin(), order.end(), 0);
  const auto rank = [&](int node) { return may_link(node) ? graph.degree(node) : 0; };
  std::ranges::stable_sort(order, {}, rank);

  Components trial(graph);
  double best_score = infinity;
  std::size_t best_count = 0;
  for (std::size_t k = 0; k < order.size(); ++k) {
    trial.admit(order[k]);
    const bool ends_rank = k + 1 == order.size() || rank(order[k + 1]) > rank(order[k]);
    if (!ends_rank || trial.score() >= best_score) continue;
    best_score = trial.score();
    best_count = k + 1;
  }
  Components best(graph);
  for (std::size_t k = 0; k < best_count; ++k) best.admit(order[k]);
  return best;
}

// Bisects the largest part until there are enough, or one more would score worse.
Components by_dissection(const Graph& graph, int count) {
  std::vector<std::vector<int>> parts(1, std::vector<int>(graph.size()));
  std::iota(parts[0].begin(), parts[0].end(), 0);
  Components best(graph);
  while (std::ssize(parts) < count) {
    const auto largest = std::ranges::max_element(parts, {}, &std::vector<int>::size);
    auto [left, right] = bisect(graph, *largest);
    if (left.empty() || right.empty()) break;
    *largest = std::move(left);
    parts.push_back(std::move(right));
    Components trial(graph);
    for (const std::vector<int>& part : parts) {
      for (const int node : part) trial.admit(node);
    }
    if (trial.score() >= best.score()) break;
    best = std::move(trial);
  }
  return best;
}

// A row of linking variables alone belongs with them, if there are few such rows.
void link_rows_of_links(const Graph& graph, int variables, std::vector<int>& labels) {
  const auto links = [&](int node) { return labels[node] == linking; };
  std::vector<int> rows;
  for (int node = variables; node < graph.size(); ++node) {
    if (graph.degree(node) > 0 && std::ranges::all_of(graph[node], links)) rows.push_back(node);
  }
  if (std::ssize(rows) > 2 * std::count(labels.begin(), labels.begin() + variables, linking))
    return;
  for (const int node : rows) labels[node] = linking;
}

}  // namespace

Structure search(const QuadraticProgram& problem, int parts) {
  const auto n = static_cast<int>(problem.q.size());
  const Graph graph = kkt_graph(problem);
  Components best = without_longest(graph, [](int) { return false; });
  const auto consider = [&](Components candidate) {
    candidate.admit_needless_links();
    if (candidate.score() < best.score()) best = std::move(candidate);
  };
  consider(without_longest(graph, [&](int node) { return node < n; }));
  consider(without_longest(graph, [&](int node) { return node >= n; }));
  consider(without_longest(
      graph, [&](int node) { return node >= n && problem.l[node - n] < problem.u[node - n]; }));
  consider(without_longest(graph, [](int) { return true; }));
  if (best.score() > convincing_score)
    consider(by_dissection(graph, parts > 0 ? parts : usual_parts));

  std::vector<int> labels = best.labels();
  link_rows_of_links(graph, n, labels);
  Structure found =
      mended(problem, {labels.begin(), labels.begin() + n}, {labels.begin() + n, labels.end()});
  found.useful = found.useful && best.score() < useful_score;
  return found;
}

}  // namespace saddle::internal::structure
