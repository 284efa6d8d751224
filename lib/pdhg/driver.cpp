#include "pdhg/driver.hpp"

#include <limits>

#include "core/bounds.hpp"
#include "linalg/csc.hpp"

namespace saddle::internal {
namespace pdhg {
namespace {

constexpr std::int64_t most_iterations = 5'000'000;

// They are asked for in portions, since the monitor's patience is in proportion to one.
constexpr std::int64_t iterations_in_a_portion = 100'000;

// Restarts are considered after each batch, and batches grow with the run.
constexpr int shortest_batch = 10;
constexpr int longest_batch = 50;

// The verifier costs tens of steps. It is asked after this share of the steps so far, or after the
// second while it is far from content.
constexpr double near_interval = 0.04;
constexpr double far_interval = 0.2;
constexpr double far_excess = 30;
constexpr std::int64_t least_interval = 40;

// Polishing is tried each time that the steps have doubled, for this share of them on each side.
constexpr std::int64_t first_polish = 1000;
constexpr std::int64_t steps_for_a_polishing_step = 8;
constexpr double promising_gap = 3;

// A run that has spent all but this share of its steps running away, with no certificate to show,
// is left to the searches for one.
constexpr double least_sound_share = 0.2;
constexpr std::int64_t least_runaway_steps = 20'000;

// ‖q‖ over ‖b‖, as the preconditioner sees them.
double natural_weight(const Matrices& matrices, const Preconditioner& weights,
                      const ScaledProgram& program) {
  const ConicForm& data = program.form();
  const auto size = [remote = program.extent().remote()](const Vector& b) {
    return (b.array().abs() < remote).select(b.array().abs(), 0);
  };
  const double costs =
      matrices.sum_over_columns(1, data.q.array().square() / weights.columns.array());
  const double bounds =
      matrices.sum_over_rows(1, size(data.l).max(size(data.u)).square() / weights.rows.array());
  const double unit_cost = program.is_deferred() ? 1 / program.factors().cost : 1;
  return (unit_cost + std::sqrt(costs)) / (1 + std::sqrt(bounds));
}

// Any feasible x solves the first, and any feasible y the second.
QuadraticProgram without_costs(const QuadraticProgram& lp) {
  return {.q = Vector::Zero(lp.q.size()), .l = lp.l, .u = lp.u, .lb = lp.lb, .ub = lp.ub};
}
QuadraticProgram without_constants(const QuadraticProgram& lp) {
  const auto cone = [](const Vector& bounds) -> Vector { return bounds.unaryExpr(&receded); };
  return {.q = lp.q, .l = cone(lp.l), .u = cone(lp.u), .lb = cone(lp.lb), .ub = cone(lp.ub)};
}

}  // namespace

Driver::Driver(const ScaledProgram& program, Context& context)
    : program_(program), form_(program.form()), context_(context), drift_(form_) {}

void Driver::run(const Point* start, Monitor& monitor, int /*variant*/) {
  {
    const ScopedTimer timer(context_.statistics.setup_seconds);
    begin(start);
  }
  monitor.allow_iterations(iterations_in_a_portion);
  (void)pursue(std::numeric_limits<std::int64_t>::max(), monitor);
}

void Driver::reload(bool matrices) {
  if (matrices) iteration_.reset();
}

void Driver::begin(const Point* start) {
  // An exception may have left a run suspended.
  if (!iteration_ || iteration_->has_suspended()) {
    const bool deferred = program_.is_deferred();
    matrices_.emplace(form_, deferred || pdhg_must_save_memory(form_, context_.options()));
    weights_.emplace(*matrices_, deferred ? &program_.factors() : nullptr, context_);
    iteration_.emplace(*matrices_, *weights_, context_);
  }
  weights_->reset();
  point_ = start != nullptr ? *start : form_.origin();
  earlier_ = {};
  iteration_->start(form_, point_.x, point_.y, natural_weight(*matrices_, *weights_, program_));
  steps_ = 0;
  sound_steps_ = 0;
  next_offer_ = start != nullptr ? 0 : shortest_batch;
  next_polish_ = first_polish;
}

std::int64_t Driver::batch() const {
  return std::clamp<std::int64_t>(steps_ / 4, shortest_batch, longest_batch);
}

void Driver::coast() {
  context_.checkpoint();
  const std::int64_t count = batch();
  iteration_->run(static_cast<int>(count));
  steps_ += count;
}

bool Driver::pursue(std::int64_t last_step, Monitor& monitor) {
  if (earlier_.x.size() == 0) remember(steps_ > 0 ? present_point() : point_);
  while (steps_ < next_offer_ || !settled(monitor)) {
    if (steps_ >= last_step) return true;
    if (!advance(batch(), monitor) || gives_up()) {
      monitor.offer(present_point());
      break;
    }
  }
  return false;
}

// Each residual counts times its multiplier.
double Driver::relative_gap() {
  const Vector &x = iteration_->x(), &y = iteration_->y();
  const int threads = context_.threads();
  Vector &of_columns = point_.z, &of_rows = point_.y, &curvature = point_.x;
  multiply_transposed(form_.P, x, curvature, threads);
  matrices_->by_columns.sweep(y, threads, [&](int first, int count, const double* pull) {
    for (int j = first; j < first + count; ++j) {
      const double z = -(form_.q[j] + curvature[j] + pull[j - first]);
      const double distance = std::abs((z > 0 ? form_.ub[j] : form_.lb[j]) - x[j]);
      of_columns[j] = std::abs(z) * std::min(distance, std::max(std::abs(x[j]), 1.0));
    }
  });
  matrices_->by_rows.sweep(x, threads, [&](int first, int count, const double* activity) {
    for (int i = first; i < first + count; ++i) {
      of_rows[i] =
          y[i] == 0 ? 0
                    : std::abs(y[i] * (activity[i - first] - (y[i] > 0 ? form_.u[i] : form_.l[i])));
    }
  });
  const double objective = pass::dot(threads, x, form_.q + curvature / 2);
  return (pass::sum(threads, of_columns) + pass::sum(threads, of_rows)) /
         (std::min(program_.factors().cost, 1.0) + std::abs(objective));
}

// Returns false, having taken no step, once the solve has ended.
bool Driver::advance(std::int64_t count, Monitor& monitor) {
  if (steps_ + iterations_in_a_portion <= most_iterations)
    monitor.allow_iterations(iterations_in_a_portion);
  const std::int64_t before = monitor.iterations();
  if (!monitor.proceed(report(monitor))) return false;
  (void)monitor.advance(count - 1);
  iteration_->run(static_cast<int>(monitor.iterations() - before));
  steps_ += monitor.iterations() - before;
  return true;
}

bool Driver::gives_up() {
  const auto steps = static_cast<double>(steps_);
  if (!iteration_->runs_away()) sound_steps_ = steps;
  return steps_ >= least_runaway_steps && sound_steps_ < least_sound_share * steps;
}

void Driver::remember(const Point& point) {
  earlier_.x = point.x;
  earlier_.y = point.y;
}

bool Driver::settled(Monitor& monitor) {
  const Partition& partition = partition_of(form_);
  const Point& now = present_point();
  if (!std::isfinite(partition.sum(now.x.sum() + now.y.sum())) || monitor.offer(now) ||
      drift_.offer(earlier_, now, monitor))
    return true;
  remember(now);
  const Assessment verdict = monitor.last();
  const double share = verdict.excess > far_excess ? far_interval : near_interval;
  next_offer_ = steps_ + std::max(std::min(least_interval, steps_),
                                  static_cast<std::int64_t>(share * static_cast<double>(steps_)));
  const bool promising = verdict.aims.gap <= promising_gap && !verdict.optimal();
  return promising && steps_ >= next_polish_ && !partition.any(!matrices_->is_linear()) &&
         polish(verdict, monitor);
}

// Feasibility polishing (Applegate and others, 2025): with no costs, or no constants, PDHG soon
// finds a feasible x, or y, near the present one. Returns whether the solve has ended.
bool Driver::polish(const Assessment& verdict, Monitor& monitor) {
  next_polish_ = 2 * steps_;
  const std::int64_t allowance = steps_ / steps_for_a_polishing_step;
  Halpern::State main = iteration_->suspend();
  const auto mend = [&](const QuadraticProgram& data, bool primal) {
    iteration_->start(data, primal ? point_.x : Vector::Zero(point_.x.size()),
                      primal ? Vector::Zero(point_.y.size()) : point_.y, main.weight);
    for (std::int64_t taken = 0, batches = 1; taken < allowance;
         taken += longest_batch, ++batches) {
      if (!advance(longest_batch, monitor)) return false;
      if (batches % (1 + allowance / longest_batch / 4) != 0 && taken + longest_batch < allowance)
        continue;
      (primal ? point_.x : point_.y) = primal ? iteration_->x() : iteration_->y();
      if (monitor.offer(completed_point())) return false;
      if ((primal ? monitor.last().aims.primal : monitor.last().aims.dual) <= 1) return true;
    }
    return false;
  };
  if (verdict.aims.primal <= 1 || mend(without_costs(form_), true)) {
    if (verdict.aims.dual > 1) mend(without_constants(form_), false);
  }
  iteration_->resume(std::move(main));
  return monitor.finished();
}

// While one side is polished, the other's iterate means nothing.
const Point& Driver::present_point() {
  if (iteration_->has_suspended()) return point_;
  point_.x = iteration_->x();
  point_.y = iteration_->y();
  return completed_point();
}

// A bound takes up what is left of the gradient, unless it is so far that the gap would suffer.
const Point& Driver::completed_point() {
  const Csc A(form_.A), P(form_.P);
  parallel_tiles(context_.threads(), A.columns, column_grain(form_.A), [&](Index begin, Index end) {
    for (Index j = begin; j < end; ++j) {
      const double z = -(form_.q[j] + P.dot(j, point_.x.data()) + A.dot(j, point_.y.data()));
      const double distance = std::abs((z > 0 ? form_.ub[j] : form_.lb[j]) - point_.x[j]);
      point_.z[j] = distance <= std::abs(point_.x[j]) ? z : 0;
    }
  });
  return point_;
}

// The objective and the residuals are those of the last offer.
Iteration Driver::report(const Monitor& monitor) {
  return {.objective = monitor.last().objective,
          .residuals = monitor.last().residuals,
          .penalty = iteration_->weight(),
          .point = monitor.wants_point() ? &present_point() : nullptr};
}

}  // namespace pdhg

std::unique_ptr<ConvexMethod> make_pdhg(const ScaledProgram& program, Context& context) {
  return std::make_unique<pdhg::Driver>(program, context);
}

bool pdhg_must_save_memory(const QuadraticProgram& problem, const Options& options) {
  // Far beyond the caches a sweep waits for memory, and a better layout gains little.
  constexpr double large_bytes = 1e8;
  constexpr double usual_copies = 10;
  return bytes_of(problem.A) > std::min(large_bytes, options.memory_limit / usual_copies);
}

double pdhg_iteration_cost(const QuadraticProgram& problem) {
  return 100 + 1.5 * static_cast<double>(problem.A.nonZeros() + problem.P.nonZeros()) +
         3 * static_cast<double>(problem.q.size() + problem.l.size());
}

}  // namespace saddle::internal
