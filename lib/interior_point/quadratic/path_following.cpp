#include "interior_point/quadratic/path_following.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/stall.hpp"
#include "interior_point/quadratic/predictor_corrector.hpp"
#include "interior_point/quadratic/starting_point.hpp"

namespace saddle::internal {
namespace quadratic {
namespace {

constexpr int iteration_limit = 1000;  // a run that stalls ends long before

// Multiples of the usual regularization, for each variant.
constexpr double regularization_factors[] = {1, 1e3, 1e-3};

enum class Start { cold, estimate, warm };

// Iterations in which no residual halves that end a run. The others have a cold one to fall back
// on.
constexpr int patience_from(Start start) {
  return start == Start::cold ? 26 : start == Start::estimate ? 13 : 6;
}

// This many steps in a row, each shorter than this, call for a farther start.
constexpr int jammed_steps = 3;
constexpr double jammed_length = 0.03;
constexpr int most_farther_starts = 2;

// An iterate this many times the size of the data may be running off along a certificate.
constexpr double runaway_size = 1e4;

// Past a point with residuals this small, a run that stalls has only lost accuracy.
constexpr double nearly_solved = 1e-2;

// Asking for less than this share of the tolerances only chases rounding error.
constexpr double least_strictness = 1e-12;

// Of an iteration: its solves, and the nanoseconds of its passes for each row or variable and for
// each entry.
constexpr double solves_per_iteration = 4.5;
constexpr double cost_per_line = 60;
constexpr double cost_per_entry = 6;

// Checking a certificate costs a good part of an iteration. After a failure, the next waits until
// the iterate has grown, or for some iterations.
class OfferPace {
 public:
  bool is_due(double size) {
    constexpr double growth = 1.2;
    constexpr int longest_wait = 3;
    if (size < growth * last_size_ && waited_++ < longest_wait) return false;
    last_size_ = size;
    waited_ = 0;
    return true;
  }

 private:
  double last_size_ = 0;
  int waited_ = 0;
};

class PathFollowing {
 public:
  PathFollowing(const ScaledProgram& program, const Bounds& bounds, KktSystem& kkt,
                const Context& context)
      : context_(context),
        program_(program),
        bounds_(bounds),
        iterate_(program.form(), bounds_),
        evaluation_(program, bounds_, kkt.upper()),
        newton_(program.form(), bounds_, kkt, context),
        stepper_(program.form(), bounds_, newton_, context),
        best_(evaluation_.point),
        scratch_(evaluation_.point) {}

  void run(Start kind, const Point* start, Monitor& monitor, int variant) {
    monitor.allow_iterations(iteration_limit);
    best_excess_ = infinity;
    best_is_latest_ = false;
    short_steps_ = farther_starts_ = 0;
    proof_pace_ = ray_pace_ = {};
    evaluation_.strictness = {1, 1, 1};
    newton_.reset_regularization(regularization_factors[variant]);
    const auto attempt = [&] {
      if (kind == Start::warm) {
        start_warm(*start, bounds_, evaluation_, context_, iterate_);
      } else if (kind == Start::estimate) {
        start_from_estimate(*start, bounds_, evaluation_, context_, iterate_);
      } else {
        start_cold(program_, bounds_, newton_, iterate_, stepper_.direction());
      }
      follow(monitor, patience_from(kind));
    };
    monitor.guard([&] { bounds_.partition.team().jointly(attempt); });
    if (best_excess_ < infinity && monitor.status() != Status::optimal) monitor.offer(best());
  }

  [[nodiscard]] const Point* last_iterate() const {
    return best_excess_ * context_.tolerance().allowed(1) < nearly_solved ? &best()
                                                                          : &evaluation_.point;
  }

 private:
  void follow(Monitor& monitor, int patience) {
    StallWatch watch(patience);
    bool tightened = false;
    for (StepLengths step;;) {
      const double excess = evaluate();
      if (std::isnan(excess)) return;
      if ((excess <= 1 || tightened) && monitor.offer(evaluation_.point)) return;
      if (excess <= 1) {
        if (!tighten(monitor.last())) return;
        tightened = true;
        watch = StallWatch(patience / 4 + 1);
      } else if (step.primal > 0 && offer_certificates(monitor)) {
        return;
      }
      const auto [primal, dual, gap] = evaluation_.excess;
      watch.record({std::max(primal, 0.5), std::max(dual, 0.5), std::max(gap, 0.5)});
      if (watch.stalled() || !monitor.proceed(report(step))) return;

      step = stepper_.step(iterate_, evaluation_, step);
      if (step.primal == 0) return;
      if (is_jammed(step)) {
        start_farther(bounds_, stepper_.direction(), iterate_);
        watch.reset();
      }
    }
  }

  [[nodiscard]] const Point& best() const { return best_is_latest_ ? evaluation_.point : best_; }

  // Returns the iterate's worst excess, and keeps the iterate if that is the least so far.
  double evaluate() {
    if (best_is_latest_) std::swap(best_, evaluation_.point);
    evaluation_.update(iterate_, context_);
    const auto [primal, dual, gap] = evaluation_.excess;
    const double excess =
        std::isnan(primal + dual + gap) ? std::nan("") : std::max({primal, dual, gap});
    best_is_latest_ = excess < best_excess_;
    if (best_is_latest_) best_excess_ = excess;
    return excess;
  }

  // The verifier's rules are stricter than the method's own, and postsolve can magnify residuals.
  // Asks each part to fall by the factor that it missed by, and returns whether any can.
  bool tighten(const Assessment& verified) {
    if (context_.logging()) {
      const auto [primal, dual, gap] = verified.residuals;
      context_.log(
          fmt::format("On the original data: primal {:.1e}, dual {:.1e}, gap {:.1e}. Going on.",
                      primal, dual, gap));
    }
    bool possible = false;
    for (const auto part : {&Residuals::primal, &Residuals::dual, &Residuals::gap}) {
      double& strictness = evaluation_.strictness.*part;
      // Residuals count in the gap.
      const double missed = std::max(verified.aims.*part, verified.aims.gap);
      if (missed <= 1 || strictness == least_strictness) continue;
      const double factor = std::max(evaluation_.excess.*part, 1e-2) / (2 * missed);
      strictness = std::max(strictness * std::max(factor, 1e-4), least_strictness);
      possible = true;
    }
    best_excess_ = infinity;
    evaluate();
    return possible;
  }

  bool is_jammed(StepLengths step) {
    short_steps_ = step.shorter() < jammed_length ? short_steps_ + 1 : 0;
    if (short_steps_ < jammed_steps || farther_starts_ == most_farther_starts) return false;
    ++farther_starts_;
    short_steps_ = 0;
    return true;
  }

  // When there is no solution the iterates run off along a certificate, and their steps point along
  // it sooner still.
  bool offer_certificates(Monitor& monitor) {
    const Iterate& direction = stepper_.direction();
    const auto [primal, dual, gap] = evaluation_.excess;
    const ConicForm& qp = program_.form();
    const Partition& partition = bounds_.partition;
    const auto size = [&](const auto& v) {
      return partition.max(pass::max_norm(context_.threads(), v));
    };
    const Index own = qp.q.size() - partition.first_own_variable();
    const double multipliers = evaluation_.dual_size.largest;
    if (primal > 1 && multipliers > runaway_size && multipliers > runaway_size * (1 + size(qp.q)) &&
        proof_pace_.is_due(multipliers)) {
      scratch_.y = direction.y();
      if (monitor.offer_infeasibility(evaluation_.point) || monitor.offer_infeasibility(scratch_))
        return true;
    }
    // A variable between two bounds is no part of a ray. The plain size is only the cheaper test.
    const double far =
        runaway_size * (dual > 1 ? 1 : std::max(program_.extent().size(), runaway_size));
    const auto unconfined = (qp.ub - qp.lb).array() == infinity;
    if (evaluation_.primal_size.largest > far && size(unconfined.select(iterate_.x(), 0)) > far &&
        partition.sum(qp.q.tail(own).dot(direction.x().tail(own))) < 0 &&
        ray_pace_.is_due(evaluation_.primal_size.largest)) {
      scratch_.x = direction.x();
      if (primal <= 1 && !monitor.has_witness()) monitor.offer(evaluation_.point);
      return monitor.finished() || monitor.offer_ray(scratch_);
    }
    return false;
  }

  [[nodiscard]] Iteration report(StepLengths step) const {
    const double tolerance = context_.tolerance().allowed(1) / 2;
    const Residuals &excess = evaluation_.excess, &share = evaluation_.strictness;
    return {.objective = evaluation_.objective,
            .residuals = {tolerance * share.primal * excess.primal,
                          tolerance * share.dual * excess.dual, tolerance * share.gap * excess.gap},
            .step = step.shorter(),
            .barrier = evaluation_.complementarity / std::max(1.0, bounds_.count_in_team),
            .point = &evaluation_.point};
  }

  const Context& context_;
  const ScaledProgram& program_;
  const Bounds& bounds_;
  Iterate iterate_;
  Evaluation evaluation_;
  BoundsSystem newton_;
  PredictorCorrector stepper_;
  Point best_;
  Point scratch_;
  double best_excess_ = infinity;
  bool best_is_latest_ = false;
  OfferPace proof_pace_;
  OfferPace ray_pace_;
  int short_steps_ = 0;
  int farther_starts_ = 0;
};

// The iteration's vectors wait for its first run, so that they can take a head start's memory.
class InteriorPoint final : public ConvexMethod {
 public:
  InteriorPoint(const ScaledProgram& program, Context& context)
      : context_(context),
        program_(program),
        bounds_(program.form()),
        kkt_(program.form().P, program.form().A, context,
             bounds_.count_in_team > 0 ? many_factorizations : 1, bounds_.partition,
             LayOut::on_request) {}

  void finish_set_up() override { kkt_.lay_out(); }

  void run(const Point* start, Monitor& monitor, int variant) override {
    path().run(start != nullptr ? Start::warm : Start::cold, start, monitor, variant);
  }
  void run_from_estimate(const Point& estimate, Monitor& monitor) override {
    path().run(Start::estimate, &estimate, monitor, 0);
  }

  [[nodiscard]] IterationCost iteration_cost() const override {
    const FactorSummary& factor = kkt_.summary();
    return {factor.factor_cost,
            solves_per_iteration * factor.solve_cost +
                cost_per_line * static_cast<double>(kkt_.size()) +
                cost_per_entry * static_cast<double>(kkt_.upper().nonZeros() - kkt_.size())};
  }
  [[nodiscard]] int variants() const override { return std::size(regularization_factors); }
  [[nodiscard]] const Point* last_iterate() override {
    return path_ ? path_->last_iterate() : nullptr;
  }

  void reload(bool matrices) override {
    bounds_.reload(program_.form());
    if (!matrices) return;
    kkt_.set_hessian(program_.form().P);
    kkt_.set_jacobian(program_.form().A);
  }

 private:
  PathFollowing& path() {
    return path_ ? *path_ : path_.emplace(program_, bounds_, kkt_, context_);
  }

  const Context& context_;
  const ScaledProgram& program_;
  Bounds bounds_;
  KktSystem kkt_;
  std::optional<PathFollowing> path_;
};

}  // namespace
}  // namespace quadratic

std::unique_ptr<ConvexMethod> make_quadratic_interior_point(const ScaledProgram& program,
                                                            Context& context) {
  return std::make_unique<quadratic::InteriorPoint>(program, context);
}

}  // namespace saddle::internal
