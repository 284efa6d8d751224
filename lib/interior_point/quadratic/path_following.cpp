#include "interior_point/quadratic/path_following.hpp"

#include <algorithm>
#include <cmath>

#include "interior_point/quadratic/starting_point.hpp"
#include "linalg/csc.hpp"

namespace saddle::internal::quadratic {
namespace {

// Iterations without progress that end a run. A warm one has a cold one to fall back on.
constexpr int cold_patience = 25;
constexpr int warm_patience = 5;

// This many steps in a row, each shorter than this, call for a farther start.
constexpr int jammed_steps = 3;
constexpr double jammed_length = 0.03;
constexpr int most_farther_starts = 2;

// An iterate this many times the size of the data may be running off along a proof.
constexpr double runaway_size = 1e4;

// Ends a run in which no residual has halved for `patience` iterations.
class ProgressWatch {
 public:
  explicit ProgressWatch(int patience) : patience_(patience) {}

  [[nodiscard]] bool stalled(const Residuals& excess) {
    ++idle_;
    for (const auto part : {&Residuals::primal, &Residuals::dual, &Residuals::gap}) {
      if (record_.*part > 1 && excess.*part < record_.*part / 2) {
        record_.*part = excess.*part;
        idle_ = 0;
      }
    }
    return idle_ > patience_;
  }

  /// After it returns true, the watch starts afresh.
  [[nodiscard]] bool jammed(StepLengths step) {
    short_steps_ = step.shorter() < jammed_length ? short_steps_ + 1 : 0;
    if (short_steps_ < jammed_steps || jams_ == most_farther_starts) return false;
    ++jams_;
    short_steps_ = 0;
    record_ = {};
    return true;
  }

 private:
  int patience_;
  int short_steps_ = 0;
  int jams_ = 0;
  int idle_ = 0;
  Residuals record_;
};

}  // namespace

PathFollowing::PathFollowing(const QuadraticProgram& problem, Context& context)
    : context_(context),
      program_(problem),
      bounds_(program_.problem()),
      iterate_(program_.problem(), bounds_),
      evaluation_(program_, bounds_),
      newton_(program_.problem(), bounds_, context),
      stepper_(program_.problem(), bounds_, newton_, context),
      best_(evaluation_.point),
      scratch_(evaluation_.point) {}

void PathFollowing::reload(bool matrices) {
  program_.reload(matrices);
  bounds_.reload(program_.problem());
  if (!matrices) return;
  evaluation_.reload_matrices();
  newton_.reload_matrices();
}

void PathFollowing::run(const Point* start, Monitor& monitor, double caution) {
  const Monitor::Scope scope(monitor, program_);
  best_excess_ = infinity;
  evaluation_.tolerance = context_.tolerance();
  newton_.reset_regularization(caution);
  monitor.guard([&] {
    if (start != nullptr) {
      program_.transform(*start, scratch_);
      start_warm(scratch_, bounds_, evaluation_, context_, iterate_);
    } else {
      start_cold(program_.problem(), bounds_, newton_, iterate_, stepper_.direction());
    }
    follow(monitor, start != nullptr ? warm_patience : cold_patience);
  });
  if (best_excess_ < infinity && monitor.status() != Status::optimal) monitor.offer(best_);
}

void PathFollowing::follow(Monitor& monitor, int patience) {
  ProgressWatch watch(patience);
  for (StepLengths step;;) {
    evaluation_.update(iterate_, context_);
    const auto [primal, dual, gap] = evaluation_.excess;
    const double excess = std::max({primal, dual, gap});
    if (std::isnan(primal + dual + gap)) return;
    if (excess < best_excess_) {
      best_excess_ = excess;
      for (const auto part : {&Point::x, &Point::y, &Point::z}) {
        pass::assign(context_.threads(), best_.*part, evaluation_.point.*part);
      }
    }
    if (excess <= 1) {
      if (monitor.offer(evaluation_.point) || !tighten(monitor.last().residuals)) return;
      watch = ProgressWatch(patience / 4);
    } else if (step.primal > 0 && offer_proofs(monitor)) {
      return;
    }
    if (watch.stalled(evaluation_.excess) || !monitor.proceed(report(step))) return;
    step = stepper_.step(iterate_, evaluation_);
    if (step.primal == 0) return;
    if (watch.jammed(step)) start_farther(stepper_.direction(), iterate_);
  }
}

// Postsolve can magnify residuals, so that a point which passes here fails the verifier.
bool PathFollowing::tighten(const Residuals& verified) {
  if (context_.logging()) {
    context_.log(
        fmt::format("On the original data: primal {:.1e}, dual {:.1e}, gap {:.1e}. Going on.",
                    verified.primal, verified.dual, verified.gap));
  }
  constexpr double factor = 0.03;
  constexpr double tightest = 1e-4;  // of the caller's tolerance
  Tolerance& tolerance = evaluation_.tolerance;
  tolerance = {factor * tolerance.absolute, factor * tolerance.relative};
  best_excess_ /= factor;
  evaluation_.update(iterate_, context_);
  return tolerance.allowed(1) > tightest * context_.tolerance().allowed(1);
}

// When there is no solution the iterates run off along a proof of that, and their steps point along
// it sooner still.
bool PathFollowing::offer_proofs(Monitor& monitor) {
  const Iterate& direction = stepper_.direction();
  const auto [primal, dual, gap] = evaluation_.excess;
  const QuadraticProgram& qp = program_.problem();
  const auto size = [&](const auto& v) { return pass::max_norm(context_.threads(), v); };
  if (primal > 1 && size(iterate_.y()) > runaway_size * (1 + size(qp.q))) {
    scratch_.y = direction.y();
    if (monitor.offer_infeasibility(evaluation_.point) || monitor.offer_infeasibility(scratch_))
      return true;
  }
  // A variable between two bounds is no part of a ray. The plain size is only the cheaper test.
  const auto unconfined = (qp.ub - qp.lb).array() == infinity;
  if (dual > 1 && size(iterate_.x()) > runaway_size &&
      size(unconfined.select(iterate_.x(), 0)) > runaway_size && qp.q.dot(direction.x()) < 0) {
    scratch_.x = direction.x();
    if (primal <= 1) monitor.offer(evaluation_.point);
    if (monitor.offer_ray(scratch_)) return true;
  }
  return false;
}

Iteration PathFollowing::report(StepLengths step) const {
  const double tolerance = evaluation_.tolerance.allowed(1) / 2;
  const auto [primal, dual, gap] = evaluation_.excess;
  return {.objective = evaluation_.objective,
          .residuals = {tolerance * primal, tolerance * dual, tolerance * gap},
          .step = step.shorter(),
          .barrier = evaluation_.complementarity /
                     static_cast<double>(std::max<Index>(1, bounds_.count())),
          .point = &evaluation_.point};
}

}  // namespace saddle::internal::quadratic
