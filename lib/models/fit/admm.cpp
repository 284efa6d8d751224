#include <algorithm>
#include <limits>

#include "models/delegate.hpp"
#include "models/fit/blocks.hpp"
#include "models/fit/methods.hpp"

namespace saddle::internal::fit {
namespace {

// By default a block has about this many entries, which its core's cache can hold.
constexpr Index entries_of_block = 250'000;
// More blocks would give more threads work, but ADMM would take more iterations.
constexpr Index most_default_blocks = 8;
constexpr std::int64_t most_admm_iterations = 20'000;
// The duality gap costs nearly as much as an iteration, so it is found at every few.
constexpr std::int64_t iterations_between_checks = 5;
// The duality gap ends the solve. The engine's own test must never pass first.
constexpr double engine_tolerance = 1e-15;

/// The members of a team share the blocks out, and each has at least one.
int own_blocks(const Task& task) {
  const Team& team = task.team;
  if (task.settings.blocks == 0) {
    const Index most = std::max<Index>(most_default_blocks / team.size(), 1);
    return static_cast<int>(std::clamp<Index>(task.X.nonZeros() / entries_of_block, 1, most));
  }
  return std::max((task.settings.blocks + team.size() - 1 - team.rank()) / team.size(), 1);
}

/// Whether the solve has ended for any member, as it then has for all.
bool agree_to_stop(const Team& team, Monitor& monitor) {
  const double status = team.max(monitor.finished() ? static_cast<int>(*monitor.status()) : -1);
  if (status >= 0) monitor.stop(static_cast<Status>(status));
  return status >= 0;
}

}  // namespace

void fit_by_admm(const Task& task, const Point& start, Context& context, Monitor& monitor) {
  if (monitor.offer(start)) return;
  const std::unique_ptr<Splitting> splitting = task.settings.split == Split::rows
                                                   ? split_by_rows(task, own_blocks(task))
                                                   : split_by_columns(task, own_blocks(task));
  const bool alone = task.team.size() == 1;
  Options options = delegated_options(context);
  options.abs_tol = options.rel_tol = engine_tolerance;
  options.max_iterations = std::numeric_limits<std::int64_t>::max();
  options.log = {};
  if (!alone) {  // members can stop only together, at a check
    options.time_limit = infinity;
    options.stop = {};
  }

  Point point = start;
  std::int64_t seen = 0;
  options.on_iteration = [&](Iteration iteration) {
    const bool check = seen++ % iterations_between_checks == 0;
    if (check || monitor.wants_point()) splitting->recover(*iteration.point, point);
    if (check && monitor.offer(point)) return false;
    iteration.objective = monitor.last().objective;
    iteration.residuals.gap = monitor.last().residuals.gap;
    iteration.point = &point;
    const bool proceeding = monitor.proceed(iteration);
    if (alone) return proceeding;
    return !check || !agree_to_stop(task.team, monitor);
  };
  monitor.allow_iterations(most_admm_iterations);
  const Result result = splitting->solve(start, options);
  absorb(result, context, monitor);
  if (monitor.status() == Status::optimal) return;
  splitting->recover(result, point);
  monitor.offer(point);
}

}  // namespace saddle::internal::fit
