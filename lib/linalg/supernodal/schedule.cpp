#include "linalg/supernodal/schedule.hpp"

#include <algorithm>
#include <numeric>

namespace saddle::internal {
namespace {

// Subtrees are this share of the work at most, so that many threads can be balanced.
constexpr double largest_subtree_share = 1.0 / 48;

// Nanoseconds below which a task does not repay its synchronization.
constexpr double smallest_task = 20'000;

constexpr double solves_for_each_factorization = 4;

double panel_solve_cost(const Panel& panel) { return 40 + (2 + 0.5 * panel.width) * panel.height; }

double panel_factor_cost(const PanelLayout& layout, int s) {
  double cost = elimination_cost(layout.panels[s]);
  for (const PanelUpdate& update : layout.updates[s]) cost += update_cost(layout, update);
  return cost;
}

struct WeighedTask : Task {
  double weight;
  bool whole_subtrees;
};

// In postorder, a panel's children and elder siblings are the tasks just before it.
std::vector<WeighedTask> cut_into_tasks(const std::vector<Panel>& panels,
                                        const std::vector<double>& weight) {
  const double total = std::accumulate(weight.begin(), weight.end(), 0.0);
  const double largest_subtree = std::max(smallest_task, largest_subtree_share * total);
  std::vector<double> subtree = weight;
  std::vector<WeighedTask> tasks;
  for (int s = 0; s < std::ssize(panels); ++s) {
    if (panels[s].parent >= 0) subtree[panels[s].parent] += subtree[s];
    WeighedTask task{{s, s + 1, panels[s].parent}, weight[s], subtree[s] <= largest_subtree};
    for (; !tasks.empty(); tasks.pop_back()) {
      const WeighedTask& before = tasks.back();
      const bool child = before.exit >= task.begin && before.exit < task.end;
      const bool whole = before.whole_subtrees && task.whole_subtrees;
      const bool fits = before.weight + task.weight <= (whole ? largest_subtree : smallest_task);
      if (!fits || !(child || before.exit == task.exit)) break;
      task = {{before.begin, task.end, task.exit}, before.weight + task.weight, whole};
    }
    tasks.push_back(task);
  }
  return tasks;
}

// When each task would end, with a thread for each and these costs for the panels.
std::vector<double> finishing_times(const std::vector<WeighedTask>& tasks,
                                    const std::vector<double>& cost) {
  std::vector<double> ready(cost.size());
  std::vector<double> finish;
  for (const Task& task : tasks) {
    double time = 0;
    for (int s = task.begin; s < task.end; ++s) time = std::max(time, ready[s]) + cost[s];
    if (task.exit >= 0) ready[task.exit] = std::max(ready[task.exit], time);
    finish.push_back(time);
  }
  return finish;
}

}  // namespace

double update_cost(const PanelLayout& layout, const PanelUpdate& update) {
  const Panel& source = layout.panels[update.source];
  const double entries = update.count * (source.height - update.begin - 0.5 * update.count);
  return 30 + entries * (0.7 + 0.05 * source.width);
}

double elimination_cost(const Panel& panel) {
  return 50 + (0.5 + 0.04 * panel.width) * panel.width * panel.height;
}

Schedule::Schedule(const PanelLayout& layout) {
  std::vector<double> solving, weight;
  for (int s = 0; s < std::ssize(layout.panels); ++s) {
    const double factoring = panel_factor_cost(layout, s);
    solving.push_back(panel_solve_cost(layout.panels[s]));
    weight.push_back(factoring + solves_for_each_factorization * solving.back());
    factor_cost += factoring;
    solve_cost += solving.back();
  }
  const std::vector<WeighedTask> cut = cut_into_tasks(layout.panels, weight);
  solve_serial_share = std::ranges::max(finishing_times(cut, solving)) / solve_cost;

  // By finishing time, independent branches interleave, and a task is seldom taken too early.
  const std::vector<double> finish = finishing_times(cut, weight);
  std::vector<int> sequence(cut.size());
  std::iota(sequence.begin(), sequence.end(), 0);
  std::ranges::stable_sort(sequence, {}, [&](int t) { return finish[t]; });
  for (const int t : sequence) tasks.push_back(cut[t]);
}

}  // namespace saddle::internal
