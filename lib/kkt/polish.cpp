#include "kkt/polish.hpp"

namespace saddle::internal {
namespace {

/// Below this error, updates that fail to halve it are more likely noise than soft penalties.
constexpr double near_rounding_error = 1e-12;
constexpr int most_idle_updates = 3;

}  // namespace

Polisher::Polisher(const QuadraticProgram& problem, Context& context)
    : problem_(problem),
      context_(context),
      iteration_(problem, context),
      best_(iteration_.point()) {}

const Point* Polisher::polish(const Point& point, double factorizations, double work) {
  const double work_end = subproblem().work() + factorizations * subproblem().step_cost() + work;
  double least_error = infinity;
  int idle_updates = 0;
  iteration_.start_near(point);
  while (true) {
    context_.checkpoint();
    const bool solved = iteration_.newton_step();
    const double error = iteration_.error();
    if (solved) idle_updates = error < least_error / 2 ? 0 : idle_updates + 1;
    if (solved && error < least_error) {
      least_error = error;
      keep_iterate();
    }
    if (least_error <= ProximalIteration::negligible_error || subproblem().work() >= work_end)
      break;
    if (least_error <= near_rounding_error && idle_updates >= most_idle_updates) break;
    if (solved) iteration_.update_multipliers();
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
