#include "linalg/supernodal/substitution.hpp"

#include <algorithm>

#include "linalg/supernodal/border.hpp"

namespace saddle::internal {
namespace {

// Threads help a solve that takes more nanoseconds than this, and has branches to share.
constexpr double parallel_solve_cost = 100'000;
constexpr double parallel_solve_serial_share = 0.75;

}  // namespace

Substitution::Substitution(const PanelLayout& layout, const Schedule& schedule, double* values,
                           const double* pivots)
    : layout_(layout),
      schedule_(schedule),
      values_(values),
      pivots_(pivots),
      task_of_(layout.panels.size()),
      slots_(layout.rows),
      work_size_(std::ssize(layout.order)),
      done_(schedule.tasks.size()) {
  std::vector<int> slot_of_row(layout.order.size());
  for (int t = 0; t < std::ssize(schedule.tasks); ++t) {
    const Task& task = schedule.tasks[t];
    std::fill(task_of_.begin() + task.begin, task_of_.begin() + task.end, t);
    outbox_at_.push_back(static_cast<int>(work_size_));
    if (task.exit < 0) continue;

    const Panel& exit = layout.panels[task.exit];
    for (int i = 0; i < exit.height; ++i) {
      slot_of_row[layout.rows_of(exit)[i]] = static_cast<int>(work_size_++);
    }
    const Panel& last = layout.panels[task.end - 1];
    for (auto p = layout.panels[task.begin].rows_at; p < last.rows_at + last.height; ++p) {
      if (slots_[p] >= last.first + last.width) slots_[p] = slot_of_row[slots_[p]];
    }
  }
  outboxes_.build(layout.panels.size(), [&](const auto& add) {
    for (int t = 0; t < std::ssize(schedule.tasks); ++t) {
      if (schedule.tasks[t].exit >= 0) add(schedule.tasks[t].exit, Outbox{t, outbox_at_[t]});
    }
  });
}

void Substitution::solve(Eigen::Ref<Matrix> B, int threads, Border* border) {
  if (schedule_.solve_cost < parallel_solve_cost ||
      schedule_.solve_serial_share > parallel_solve_serial_share) {
    threads = 1;
  }
  if (work_.cols() < B.cols()) work_.resize(work_size_, B.cols());
  constexpr int padding = 2 * in_cache_line<double>;  // keeps the threads' columns apart
  if (local_.cols() < threads) local_.resize(layout_.greatest_height + padding, threads);

  const int count = static_cast<int>(schedule_.tasks.size());
  done_.next_round();
  run_in_order(threads, count, [&](int t, int thread) { forward(t, B, &local_(0, thread)); });
  if (border != nullptr) {
    border->solve(work_.block(layout_.interior, 0, B.rows() - layout_.interior, B.cols()));
  }
  done_.next_round();
  run_in_order(threads, count,
               [&](int t, int thread) { backward(count - 1 - t, B, &local_(0, thread)); });
}

void Substitution::forward(int t, const Eigen::Ref<Matrix>& B, double* local) {
  const Task& task = schedule_.tasks[t];
  const Panel& last = layout_.panels[task.end - 1];
  for (Index c = 0; c < B.cols(); ++c) {
    for (int k = layout_.panels[task.begin].first; k < last.first + last.width; ++k) {
      work_(k, c) = B(layout_.order[k], c);
    }
    if (task.exit >= 0) std::fill_n(&work_(outbox_at_[t], c), layout_.panels[task.exit].height, 0);
  }
  for (int s = task.begin; s < task.end; ++s) {
    const Panel& panel = layout_.panels[s];
    const int* slot = slots_.data() + panel.rows_at;
    for (Index c = 0; c < B.cols(); ++c) {
      double* x = &work_(0, c);
      for (int i = 0; i < panel.height; ++i) local[i] = x[slot[i]];
      for (const Outbox& outbox : outboxes_[s]) {
        done_.await(outbox.task);
        for (int i = 0; i < panel.height; ++i) local[i] += x[outbox.at + i];
      }
      if (!layout_.in_border(panel)) kernels_.forward(block_of(panel, values_), local);
      for (int i = 0; i < panel.height; ++i) x[slot[i]] = local[i];
    }
  }
  done_.mark(t);
}

void Substitution::backward(int t, Eigen::Ref<Matrix>& B, double* local) {
  const Task& task = schedule_.tasks[t];
  if (task.exit >= 0) done_.await(task_of_[task.exit]);
  for (int s = task.end - 1; s >= task.begin; --s) {
    const Panel& panel = layout_.panels[s];
    const int* row = layout_.rows_of(panel);
    for (Index c = 0; c < B.cols(); ++c) {
      double* x = &work_(0, c);
      if (layout_.in_border(panel)) {
        for (int i = 0; i < panel.width; ++i) B(layout_.order[row[i]], c) = x[row[i]];
        continue;
      }
      for (int i = 0; i < panel.width; ++i) local[i] = x[row[i]] / pivots_[row[i]];
      for (int i = panel.width; i < panel.height; ++i) local[i] = x[row[i]];
      kernels_.backward(block_of(panel, values_), local);
      for (int i = 0; i < panel.width; ++i) B(layout_.order[row[i]], c) = x[row[i]] = local[i];
    }
  }
  done_.mark(t);
}

}  // namespace saddle::internal
