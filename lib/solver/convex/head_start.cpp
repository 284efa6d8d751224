#include "solver/convex/head_start.hpp"

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/speculation.hpp"

namespace saddle::internal {
namespace {

// A smaller problem's factor is cheap whatever its pattern.
constexpr Index least_entries = 5'000;

// An LP with so many entries gains from the opening steps, however cheap its factor. Its iterations
// cost at least that many steps each.
constexpr Index least_entries_for_opening = 50'000;
constexpr double opening_steps = 90;
constexpr double least_unit = 20;

// A QP, a smaller LP or a start of the caller's gains only if they cost this many.
constexpr double dear_unit = 150;

// In interior-point iterations: what the steps may cost in any case; how near their end must seem
// for them to go on; and what they may cost once the gap has all but closed.
constexpr double least_effort = 3;
constexpr double horizon = 8;
constexpr double finishing_effort = 6;

constexpr double review_spacing = 1.3;

// Within this factor of its tolerance, the gap has all but closed.
constexpr double near_gap = 30;

// A longer run is shown in the log and to the callback.
constexpr double most_silent_steps = 1000;

bool has_inequality(const ConicForm& form) {
  const auto any = [](const Vector& lower, const Vector& upper) {
    return (lower.array() < upper.array() &&
            (lower.array() > -infinity || upper.array() < infinity))
        .any();
  };
  return any(form.lb, form.ub) || any(form.l, form.u);
}

bool has_opening(const ConicForm& form, const Point* start) {
  return start == nullptr && form.P.nonZeros() == 0 &&
         form.A.nonZeros() >= least_entries_for_opening;
}

}  // namespace

bool HeadStart::suits(const ConicForm& form, const Options& options) {
  const std::optional<int> asked = options.interior_point.start_steps;
  return form.cones.empty() && form.partition == nullptr &&
         (asked ? *asked > 0 : form.A.nonZeros() + form.P.nonZeros() >= least_entries) &&
         has_inequality(form);
}

HeadStart::HeadStart(const ScaledProgram& program, Context& context, const Point* start,
                     bool may_finish)
    : context_(context),
      pdhg_(program, context),
      start_(start),
      may_finish_(may_finish),
      step_cost_(pdhg_iteration_cost(program.form())) {
  if (const std::optional<int> asked = context.options().interior_point.start_steps) {
    least_steps_ = *asked;
  } else if (has_opening(program.form(), start)) {
    least_steps_ = opening_steps;
    unit_ = least_unit;
  }
}

bool HeadStart::open(const std::function<void()>& analyze, Monitor& monitor) {
  const bool side_by_side = least_steps_ > 0 && context_.threads() > 1;
  if (side_by_side) beside(analyze);
  coast_to_end(monitor);
  if (!finish(monitor)) return false;
  if (!side_by_side) analyze();
  return true;
}

void HeadStart::plan(IterationCost iteration) {
  const double unit = (iteration.factoring + iteration.rest) / step_cost_;
  if (context_.options().interior_point.start_steps || (unit_ == 0 && unit < dear_unit)) return;
  unit_ = std::max(unit_, unit);
  least_steps_ = least_effort * unit;
}

void HeadStart::beside(const std::function<void()>& work) {
  with_spare_steps(context_, work, [this] { return coast(); });
}

bool HeadStart::complete(Monitor& monitor) {
  coast_to_end(monitor);
  while (wants_more()) {
    if (!pursue(next_review_, monitor)) return !monitor.settle() && monitor.resume();
    review();
  }
  return finish(monitor);
}

// Takes a batch of steps, if one is wanted and may be silent.
bool HeadStart::coast() {
  const auto steps = static_cast<double>(pdhg_.steps());
  if (!wants_more() || (may_finish_ && unit_ > 0 && steps >= most_silent_steps)) return false;
  if (steps == 0) pdhg_.begin(start_);
  pdhg_.coast();
  if (static_cast<double>(pdhg_.steps()) >= next_review_) review();
  return true;
}

void HeadStart::coast_to_end(Monitor& monitor) {
  try {
    while (coast()) {
    }
  } catch (const Interruption&) {
    if (steps() > 0) monitor.offer(pdhg_.present_point());
    throw;
  }
}

void HeadStart::review() {
  const auto steps = static_cast<double>(pdhg_.steps());
  const double gap = pdhg_.relative_gap();
  reviews_.push_back(
      {steps, std::fmin(gap, reviews_.empty() ? infinity : reviews_.back().least_gap)});
  next_review_ = review_spacing * steps;
}

bool HeadStart::is_near() const {
  return !reviews_.empty() &&
         reviews_.back().least_gap <= near_gap * context_.tolerance().allowed(1);
}

// Whether the gap would close within the horizon, at its pace over the latter half of the steps.
bool HeadStart::is_on_course() const {
  if (unit_ == 0 || reviews_.size() < 2) return false;
  const Review& now = reviews_.back();
  const Review* before = &reviews_.front();
  while (before[1].steps <= now.steps / 2) ++before;
  const double gain = std::log(before->least_gap / now.least_gap) / (now.steps - before->steps);
  const double way = std::log(now.least_gap / context_.tolerance().allowed(1));
  return way < gain * horizon * unit_;
}

bool HeadStart::wants_more() const {
  return !is_near() && (static_cast<double>(pdhg_.steps()) < least_steps_ || is_on_course());
}

// Goes on under the monitor, up to that step. Returns false if PDHG has ended before.
bool HeadStart::pursue(double steps, Monitor& monitor) {
  if (counted_steps_ == 0) context_.log("Trying the matrix-free method, pdhg, first.");
  context_.choices.method = Method::pdhg;
  monitor.allow_iterations(static_cast<std::int64_t>(2 * steps));
  (void)monitor.advance(pdhg_.steps() - counted_steps_);
  const bool can_go_on = pdhg_.pursue(static_cast<std::int64_t>(steps), monitor);
  counted_steps_ = pdhg_.steps();
  return can_go_on;
}

// Once the gap has all but closed, PDHG may try to finish. Returns false if that ends the solve.
bool HeadStart::finish(Monitor& monitor) {
  if (!may_finish_ || !is_near()) return true;
  const auto steps = static_cast<double>(pdhg_.steps());
  const double more = std::clamp(steps, least_effort * unit_, finishing_effort * unit_);
  (void)pursue(steps + std::max(more, opening_steps), monitor);
  return !monitor.settle() && monitor.resume();
}

}  // namespace saddle::internal
