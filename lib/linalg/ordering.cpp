#include "linalg/ordering.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <csignal>
#include <cstdlib>
#include <mutex>
#include <numeric>

#include "linalg/cholmod_common.hpp"
#include "linalg/csc.hpp"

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

bool dissect(cholmod_sparse& pattern, std::vector<int>& order, CholmodCommon& common) {
  const MetisTurn turn;
  if (!metis_has_room(pattern)) return false;
  common->metis_nswitch = 0;  // never give up on a dense graph
  common->metis_memory = 0;
  cholmod_metis(&pattern, nullptr, 0, 0, order.data(), common.get());
  if (common->status != CHOLMOD_NOT_INSTALLED) return true;
  common->status = CHOLMOD_OK;
  return false;
}

// AMD takes time quadratic in a node's degree, and by default sets aside only nodes with over 10√n
// neighbors. Where a few far smaller ones would still rule its time, they are set aside too. They
// are ordered last, which costs little when they are few. Returns the limit as a multiple of √n.
double dense_degree(const SparseMatrix& upper) {
  constexpr double standard = 10;
  constexpr double outlier = 20;         // times the mean degree
  constexpr double bearable_work = 100;  // for each entry
  const Csc a(upper);
  std::vector<int> degree(a.columns);
  for (int j = 0; j < a.columns; ++j) degree[j] = a.count(j);
  for (int p = 0; p < upper.nonZeros(); ++p) ++degree[a.row[p]];

  const auto entries = static_cast<double>(upper.nonZeros());
  const double limit = outlier * 2 * entries / a.columns;
  double count = 0;
  double work = 0;
  for (const double neighbors : degree) {
    if (neighbors <= limit) continue;
    ++count;
    work += neighbors * neighbors;
  }
  if (count * count > entries || work < bearable_work * entries) return standard;
  return std::min(standard, limit / std::sqrt(a.columns));
}

std::vector<int> inverse_permutation(const std::vector<int>& order) {
  std::vector<int> position(order.size());
  for (int k = 0; k < std::ssize(order); ++k) position[order[k]] = k;
  return position;
}

}  // namespace

EliminationTree order_pivots(const SparseMatrix& upper, Ordering ordering) {
  const int n = static_cast<int>(upper.cols());
  if (n == 0) return {.ordering = ordering, .order = {}, .parent = {}, .count = {}};
  CholmodCommon common;
  cholmod_sparse pattern = cholmod_view(upper);

  std::vector<int> order(n);
  std::iota(order.begin(), order.end(), 0);
  if (ordering == Ordering::nested_dissection && !dissect(pattern, order, common)) {
    ordering = Ordering::amd;
  }
  if (ordering == Ordering::amd) {
    common->method[0].prune_dense = dense_degree(upper);
    cholmod_amd(&pattern, nullptr, 0, order.data(), common.get());
  }
  common.check();

  std::vector<int> parent(n), postorder(n), count(n), first(n), level(n);
  cholmod_analyze_ordering(&pattern, CHOLMOD_GIVEN, order.data(), nullptr, 0, parent.data(),
                           postorder.data(), count.data(), first.data(), level.data(),
                           common.get());
  common.check();

  EliminationTree tree{.ordering = ordering,
                       .order = std::vector<int>(n),
                       .parent = std::vector<int>(n),
                       .count = std::vector<int>(n)};
  const std::vector<int> renumbered = inverse_permutation(postorder);
  for (int k = 0; k < n; ++k) {
    const int node = postorder[k];
    tree.order[k] = order[node];
    tree.parent[k] = parent[node] < 0 ? -1 : renumbered[parent[node]];
    tree.count[k] = count[node];
    tree.nonzeros += count[node];
    tree.flops += static_cast<double>(count[node]) * count[node];
  }
  return tree;
}

PermutedPattern::PermutedPattern(const SparseMatrix& upper, const std::vector<int>& order)
    : start(order.size() + 1), row(upper.nonZeros()), source(upper.nonZeros()) {
  const Csc a(upper);
  const std::vector<int> position = inverse_permutation(order);
  for (int j = 0; j < a.columns; ++j) {
    for (int p = a.start[j]; p < a.start[j + 1]; ++p) {
      ++start[std::max(position[a.row[p]], position[j]) + 1];
    }
  }
  std::partial_sum(start.begin(), start.end(), start.begin());
  std::vector<int> next = start;
  for (int j = 0; j < a.columns; ++j) {
    for (int p = a.start[j]; p < a.start[j + 1]; ++p) {
      const auto [low, high] = std::minmax(position[a.row[p]], position[j]);
      row[next[high]] = low;
      source[next[high]++] = p;
    }
  }
}

}  // namespace saddle::internal
