// What the factorization's own schedule would gain from cores that this machine may not have.
#pragma once

#include <algorithm>
#include <vector>

#include "linalg/supernodal/schedule.hpp"

namespace saddle::bench {

/// Plays the schedule with its modelled costs: the first free thread takes the next task, and waits
/// for each panel that it needs. Memory is taken to keep up. With a thread for every task, the
/// result is the work over the critical path.
inline double modelled_speedup(const internal::PanelLayout& layout,
                               const internal::Schedule& schedule, std::size_t threads) {
  std::vector<double> free_at(threads);
  std::vector<double> done_at(layout.panels.size());
  for (const internal::Task& task : schedule.tasks) {
    double& now = *std::ranges::min_element(free_at);
    for (int s = task.begin; s < task.end; ++s) {
      for (const internal::PanelUpdate& update : layout.updates[s]) {
        now = std::max(now, done_at[update.source]) + internal::update_cost(layout, update);
      }
      done_at[s] = now += internal::elimination_cost(layout.panels[s]);
    }
  }
  return schedule.factor_cost / std::ranges::max(free_at);
}

}  // namespace saddle::bench
