#pragma once

#include <atomic>
#include <thread>
#include <vector>

#include "core/parallel.hpp"
#include "linalg/supernodal/layout.hpp"
#include "linalg/underflow.hpp"

namespace saddle::internal {

/// Modelled nanoseconds to apply an update, and to factor a panel that has had all of its own.
[[nodiscard]] double update_cost(const PanelLayout& layout, const PanelUpdate& update);
[[nodiscard]] double elimination_cost(const Panel& panel);

/// Consecutive panels that one thread takes: small subtrees, or a piece of the top of the tree.
struct Task {
  int begin = 0;
  int end = 0;
  int exit = -1;  ///< the panel outside it on which all its subtrees hang; −1 for roots
};

/// The tree of panels, cut into tasks. The cut does not depend on the number of threads.
struct Schedule {
  explicit Schedule(const PanelLayout& layout);

  std::vector<Task> tasks;  ///< each after all that it depends on

  /// Modelled nanoseconds on one thread.
  double factor_cost = 0;
  double solve_cost = 0;

  /// The share of a solve that lies on its critical path.
  double solve_serial_share = 1;
};

/// Marks that threads wait for. A new round clears them all.
class Completion {
 public:
  explicit Completion(std::size_t count) : round_of_(count) {}

  void next_round() { ++round_; }
  void mark(int item) { round_of_[item].store(round_, std::memory_order_release); }

  void await(int item) const {
    // Waits are short unless the other thread has lost its core, and then it needs this one.
    constexpr int patience = 2000;
    for (int spins = 0; round_of_[item].load(std::memory_order_acquire) != round_; ++spins) {
      if (spins > patience) std::this_thread::yield();
    }
  }

 private:
  std::vector<std::atomic<unsigned>> round_of_;
  unsigned round_ = 0;
};

/// As `share_out`, with abrupt underflow.
template <class Body>
void run_in_order(int threads, int count, const Body& body) {
  share_out(threads, count, [&](Index i, int thread) {
    const AbruptUnderflow underflow;
    body(static_cast<int>(i), thread);
  });
}

}  // namespace saddle::internal
