#include "admm/conic/driver.hpp"

#include "active_set/polish.hpp"
#include "admm/conic/penalties.hpp"
#include "optimality/convex/drift.hpp"

#include <algorithm>
#include <optional>

namespace saddle::internal {
namespace conic {
namespace {

constexpr std::int64_t default_iterations = 100'000;

/// A check costs about two steps, and may be followed by an adaptation. Both come at least the
/// first many steps apart, and at least the given share of the steps so far: a long run needs long
/// stretches with fixed penalties. Only checks have a largest interval.
constexpr std::int64_t least_interval = 10;
constexpr std::int64_t steps_per_interval = 20;
constexpr std::int64_t largest_check_interval = 50;

/// A polish that fails is wasted, so before convergence one is tried after the first many steps,
/// then at multiples of that, each time for a share of the work so far.
constexpr std::int64_t first_polish = 200;
constexpr std::int64_t polish_spacing = 3;
constexpr double polish_share = 0.5;

/// After convergence, and at a warm start, the active set is likely to be nearly right. A polish
/// then has this many factorizations besides its share.
constexpr double likely_polish_factorizations = 8;

/// With its projection and its acceleration, a step costs about this many bare solves.
constexpr double solves_per_step = 2;

/// A paced run may lag behind by this factor, and by any while its penalties settle.
constexpr double tolerated_lag = 10;
constexpr std::int64_t settling_steps = 60;

/// Runs the splitting, and decides when to check, to adapt the penalties and to polish.
class Driver final : public ConvexMethod {
 public:
  Driver(const ScaledProgram& program, Context& context, std::optional<std::int64_t> budget = {});

  void run(const Point* start, Monitor& monitor, int variant) override;
  void reload(bool matrices) override;

 private:
  void begin(const Point* start);
  [[nodiscard]] bool settled(Monitor& monitor);
  bool polish(const Point& point, double factorizations, Monitor& monitor);
  [[nodiscard]] bool adapt(Monitor& monitor);
  [[nodiscard]] Iteration report(const Monitor& monitor);
  [[nodiscard]] bool polishing() const;
  [[nodiscard]] bool lags(const Monitor& monitor);

  const ScaledProgram& program_;
  Context& context_;
  Splitting splitting_;
  Penalties penalties_;
  Drift drift_;
  std::optional<Polisher> polisher_;
  Point earlier_;  // the iterate at the last adaptation

  std::optional<std::int64_t> budget_;
  double least_residual_ = infinity;

  std::int64_t steps_ = 0;
  std::int64_t next_check_ = 0;
  std::int64_t next_adaptation_ = 0;
  std::int64_t next_polish_ = 0;
  std::int64_t penalty_changes_ = 0;
};

Driver::Driver(const ScaledProgram& program, Context& context, std::optional<std::int64_t> budget)
    : program_(program),
      context_(context),
      splitting_(program.form(), context),
      penalties_(program.form()),
      drift_(program.form()),
      earlier_(splitting_.point()),
      budget_(budget) {}

void Driver::reload(bool matrices) {
  if (matrices) splitting_.reload_matrices();
  if (polisher_) polisher_->reload(matrices);
}

void Driver::run(const Point* start, Monitor& monitor, int /*variant*/) {
  monitor.allow_iterations(default_iterations);
  monitor.guard([&] {
    begin(start);
    while (monitor.proceed(report(monitor))) {
      // With no fixed point to aim at, extrapolation would only blur the drift that proves so.
      splitting_.step(/*accelerated=*/!penalties_.at_limit());
      if (++steps_ == next_check_ && settled(monitor)) return;
    }
  });
  if (monitor.status() != Status::optimal) monitor.offer(splitting_.point());
}

void Driver::begin(const Point* start) {
  const AdmmOptions& options = context_.options().admm;
  if (start == nullptr || penalties_.common() == 0 || options.initial_penalty) {
    penalties_.reset(options.initial_penalty ? *options.initial_penalty
                                             : program_.natural_penalty());
  }
  if (start != nullptr) {
    earlier_ = *start;
  } else {
    for (Vector* part : {&earlier_.x, &earlier_.y, &earlier_.z}) part->setZero();
  }
  steps_ = penalty_changes_ = 0;
  next_check_ = 1;
  next_adaptation_ = least_interval;
  next_polish_ = start != nullptr ? next_check_ : first_polish;
  splitting_.start(earlier_, penalties_.values());
  penalties_.mark(splitting_);
}

bool Driver::settled(Monitor& monitor) {
  next_check_ += std::clamp(steps_ / steps_per_interval, least_interval, largest_check_interval);
  if (splitting_.broken()) return true;
  if (monitor.offer(splitting_.point())) {
    if (polishing()) polish(splitting_.point(), likely_polish_factorizations, monitor);
    return true;
  }
  if (polishing() && steps_ >= next_polish_) {
    next_polish_ = std::max(polish_spacing * steps_, first_polish);
    // A warm start shows its active set more clearly than the first step from it does.
    const bool ended = steps_ < first_polish
                           ? polish(earlier_, likely_polish_factorizations, monitor)
                           : polish(splitting_.point(), 0, monitor);
    if (ended) return true;
  }
  return lags(monitor) || (steps_ >= next_adaptation_ && adapt(monitor));
}

bool Driver::lags(const Monitor& monitor) {
  if (!budget_) return false;
  const auto [primal, dual, gap] = monitor.last().residuals;
  least_residual_ = std::min(least_residual_, std::max({primal, dual, gap}));
  const double spent = static_cast<double>(steps_) / static_cast<double>(*budget_);
  const double goal = std::min(context_.tolerance().allowed(1), 1 / tolerated_lag);
  return steps_ >= settling_steps && least_residual_ > tolerated_lag * std::pow(goal, spent);
}

bool Driver::polishing() const {
  return context_.options().polish.value_or(true) && program_.form().cones.empty();
}

// Returns whether the solve has ended.
bool Driver::polish(const Point& point, double factorizations, Monitor& monitor) {
  if (!polisher_) polisher_.emplace(program_, context_);
  const FactorSummary& costs = splitting_.costs();
  const double work = static_cast<double>(penalty_changes_) * costs.factor_cost +
                      static_cast<double>(steps_) * solves_per_step * costs.solve_cost;
  const Point* polished = polisher_->polish(point, factorizations, polish_share * work);
  if (polished != nullptr) monitor.offer(*polished);
  const ProximalSubproblem& last = polisher_->subproblem();
  return monitor.finished() || drift_.offer(last.center(), last.point(), monitor);
}

// Returns whether the drift since the last adaptation has ended the solve.
bool Driver::adapt(Monitor& monitor) {
  // The steps between two factorizations take at least twice as long as one.
  const FactorSummary& costs = splitting_.costs();
  const auto repaying = static_cast<std::int64_t>(costs.factor_cost / (costs.solve_cost + 1));
  next_adaptation_ = steps_ + std::max({least_interval, steps_ / steps_per_interval, repaying});

  const Point& now = splitting_.point();
  if (drift_.offer(earlier_, now, monitor)) return true;
  earlier_ = now;
  if (context_.options().admm.adaptive_penalty && penalties_.adapt(splitting_)) {
    splitting_.change_penalties(penalties_.values());
    ++penalty_changes_;
  }
  return false;
}

// The objective and the residuals are those of the last check.
Iteration Driver::report(const Monitor& monitor) {
  return {.objective = monitor.last().objective,
          .residuals = monitor.last().residuals,
          .penalty = penalties_.common(),
          .point = monitor.wants_point() ? &splitting_.point() : nullptr};
}

}  // namespace
}  // namespace conic

std::unique_ptr<ConvexMethod> make_convex_admm(const ScaledProgram& program, Context& context) {
  return std::make_unique<conic::Driver>(program, context);
}

std::unique_ptr<ConvexMethod> make_paced_admm(const ScaledProgram& program, Context& context,
                                              std::int64_t steps) {
  return std::make_unique<conic::Driver>(program, context, steps);
}

}  // namespace saddle::internal
