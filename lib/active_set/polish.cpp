#include "active_set/polish.hpp"

#include "core/stall.hpp"

namespace saddle::internal {
namespace {

/// A few roundings of an equation's terms.
constexpr double rounding_error = 1e-15;

/// Below this error, updates that fail to halve it are more likely noise than soft penalties.
constexpr double near_rounding_error = 1e-12;
constexpr int most_idle_updates = 3;

}  // namespace

Polisher::Polisher(const ScaledProgram& program, Context& context)
    : problem_(program.form()),
      context_(context),
      iteration_(program, context),
      best_(iteration_.point()) {}

const Point* Polisher::polish(const Point& point, double factorizations, double work) {
  const double work_end = subproblem().work() + factorizations * subproblem().step_cost() + work;
  double least_error = infinity;
  int updates = 0;
  StallWatch watch(most_idle_updates);
  iteration_.start_near(point);
  while (true) {
    context_.checkpoint();
    const bool solved = iteration_.newton_step();
    const double error = iteration_.error();
    if (solved) watch.record({error});
    if (solved && (error < least_error || updates == 1)) {
      least_error = error;
      keep_iterate();
    }
    // The first subproblem's long steps can hide errors of the solves, which a new center shows.
    const bool exact = solved && updates > 0 && error <= rounding_error;
    const bool stalled = least_error <= near_rounding_error && watch.stalled();
    if (exact || stalled || subproblem().work() >= work_end) break;
    if (solved) {
      iteration_.update_multipliers();
      ++updates;
    }
  }
  return least_error < infinity ? &best_ : nullptr;
}

void Polisher::keep_iterate() {
  best_ = iteration_.point();
  for (Index j = 0; j < best_.x.size(); ++j) {
    if (best_.z[j] != 0) best_.x[j] = best_.z[j] > 0 ? problem_.ub[j] : problem_.lb[j];
  }
}

}  // namespace saddle::internal
