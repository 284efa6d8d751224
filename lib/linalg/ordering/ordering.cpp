#include "linalg/ordering/ordering.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <csignal>
#include <cstdlib>
#include <mutex>
#include <numeric>

#include "linalg/cholmod_common.hpp"
#include "linalg/ordering/bisection.hpp"
#include "linalg/ordering/minimum_fill.hpp"

namespace saddle::internal {
namespace {

// METIS seeds and draws from the C library's generator, so it gets a state of its own. It also
// takes over two signals, and puts their handlers back without their flags. One thread at a time
// may call it, and a request to terminate waits until the host's handler is back.
class MetisTurn {
 public:
  MetisTurn() : lock_(mutex()), callers_state_(initstate(1, state_.data(), state_.size())) {
    sigset_t terminate;
    sigemptyset(&terminate);
    sigaddset(&terminate, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &terminate, &callers_mask_);
    sigaction(SIGTERM, nullptr, &on_terminate_);
    sigaction(SIGABRT, nullptr, &on_abort_);
  }
  MetisTurn(const MetisTurn&) = delete;
  MetisTurn& operator=(const MetisTurn&) = delete;
  ~MetisTurn() {
    sigaction(SIGABRT, &on_abort_, nullptr);
    sigaction(SIGTERM, &on_terminate_, nullptr);
    pthread_sigmask(SIG_SETMASK, &callers_mask_, nullptr);
    setstate(callers_state_);
  }

 private:
  static std::mutex& mutex() {
    static std::mutex only;
    return only;
  }

  std::scoped_lock<std::mutex> lock_;
  alignas(int) std::array<char, 128> state_{};
  char* callers_state_;
  sigset_t callers_mask_{};
  struct sigaction on_terminate_ {};
  struct sigaction on_abort_ {};
};

// METIS aborts when memory runs out, so what it may need is allocated first. CHOLMOD can make that
// trial, but then passes off the natural order as METIS's. The bound is from CHOLMOD's manual.
bool metis_has_room(const cholmod_sparse& pattern) {
  void* volatile trial = std::malloc(sizeof(int) * (20 * pattern.nzmax + 50 * pattern.ncol + 4096));
  const bool found = trial != nullptr;
  std::free(trial);
  return found;
}

// METIS finds the separators, and constrained AMD orders the parts that they leave.
bool dissect(cholmod_sparse& pattern, std::vector<int>& order, CholmodCommon& common) {
  constexpr std::size_t least_dissected = 200, most_parts = 100;
  const MetisTurn turn;
  if (!metis_has_room(pattern)) return false;
  common->metis_nswitch = 0;  // never give up on a dense graph
  common->metis_memory = 0;
  common->current = 0;
  common->method[0].nd_small = std::max(least_dissected, order.size() / most_parts);
  std::vector<int> parent_of_part(order.size()), part_of_node(order.size());
  cholmod_nested_dissection(&pattern, nullptr, 0, order.data(), parent_of_part.data(),
                            part_of_node.data(), common.get());
  if (common->status != CHOLMOD_NOT_INSTALLED) return true;
  common->status = CHOLMOD_OK;
  return false;
}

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

std::vector<int> order_nodes(const Graph& graph, Ordering& ordering, const Context& context) {
  std::vector<int> order(graph.size());
  std::iota(order.begin(), order.end(), 0);
  if (ordering == Ordering::natural || graph.items.empty()) return order;
  if (ordering == Ordering::minimum_fill) {
    return minimum_fill_order(graph, dense_degree(graph), context);
  }
  CholmodCommon common;
  const SparseMatrix upper = triangle_of(graph);
  cholmod_sparse pattern = cholmod_view(upper);
  if (ordering == Ordering::nested_dissection && !dissect(pattern, order, common)) {
    ordering = Ordering::amd;
  }
  if (ordering == Ordering::amd) {
    common->method[0].prune_dense = dense_degree(graph) / std::sqrt(graph.size());
    cholmod_amd(&pattern, nullptr, 0, order.data(), common.get());
  }
  common.check();
  return order;
}

std::array<std::vector<int>, 2> bisect(const Graph& graph, const std::vector<int>& nodes) {
  std::vector<int> number(graph.size(), -1);
  for (int k = 0; k < std::ssize(nodes); ++k) number[nodes[k]] = k;
  Graph part;
  part.build(nodes.size(), [&](const auto& add) {
    for (const int node : nodes) {
      for (const int neighbor : graph[node]) {
        if (number[neighbor] >= 0) add(number[node], number[neighbor]);
      }
    }
  });
  if (part.items.empty()) return {};
  CholmodCommon common;
  const SparseMatrix upper = triangle_of(part);
  cholmod_sparse pattern = cholmod_view(upper);
  std::vector<int> side(nodes.size());
  const MetisTurn turn;
  common->metis_memory = 0;
  if (!metis_has_room(pattern) ||
      cholmod_bisect(&pattern, nullptr, 0, 1, side.data(), common.get()) < 0) {
    return {};
  }
  std::array<std::vector<int>, 2> halves;
  for (std::size_t k = 0; k < nodes.size(); ++k) {
    if (side[k] < 2) halves[side[k]].push_back(nodes[k]);
  }
  return halves;
}

double ordering_cost(const Graph& graph, Ordering ordering) {
  const double edges = static_cast<double>(graph.items.size()) / 2;
  if (ordering == Ordering::nested_dissection) return 1200 * edges;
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
