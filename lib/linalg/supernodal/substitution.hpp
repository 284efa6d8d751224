#pragma once

#include "linalg/supernodal/kernels.hpp"
#include "linalg/supernodal/schedule.hpp"

namespace saddle::internal {

class Border;

/// The triangular solves, in parallel over the tree.
///
/// Going forward, tasks would race to update the rows above them. So each sums what it has for
/// those rows in an outbox of its own, laid out like its exit panel, which adds the outboxes up in
/// a fixed order.
class Substitution {
 public:
  /// All four outlive it.
  Substitution(const PanelLayout& layout, const Schedule& schedule, double* values,
               const double* pivots);

  /// `border` is null if the layout has none.
  void solve(Eigen::Ref<Matrix> B, int threads, Border* border);

 private:
  struct Outbox {
    int task;
    int at;
  };

  void forward(int task, const Eigen::Ref<Matrix>& B, double* local);
  void backward(int task, Eigen::Ref<Matrix>& B, double* local);

  const PanelLayout& layout_;
  const Schedule& schedule_;
  const PanelKernels& kernels_ = best_kernels(0);
  double* values_;
  const double* pivots_;

  std::vector<int> task_of_;    // for each panel
  std::vector<int> outbox_at_;  // for each task
  Lists<Outbox> outboxes_;      // that each panel receives
  std::vector<int> slots_;      // where each row of each panel goes: its own place, or an outbox
  Index work_size_;
  Matrix work_;   // for each right-hand side: the unknowns, then the outboxes
  Matrix local_;  // for each thread: one panel's rows
  Completion done_;
};

[[nodiscard]] inline DenseBlock block_of(const Panel& panel, double* values) {
  return {values + panel.values_at, panel.height, panel.width, panel.height};
}

}  // namespace saddle::internal
