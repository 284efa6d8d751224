#include "interior_point/quadratic/path_following.hpp"

#include <algorithm>
#include <cmath>

#include "core/stall.hpp"
#include "interior_point/quadratic/predictor_corrector.hpp"
#include "interior_point/quadratic/starting_point.hpp"

namespace saddle::internal {
namespace quadratic {
namespace {

constexpr int iteration_limit = 1000;  // a run that stalls ends long before

// Multiples of the usual regularization, for each variant.
constexpr double regularization_factors[] = {1, 1e3, 1e-3};

// Iterations in which no residual halves that end a run. A warm one has a cold one to fall back on.
constexpr int cold_patience = 26;
constexpr int warm_patience = 6;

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

class PathFollowing final : public ConvexMethod {
 public:
  PathFollowing(const ScaledProgram& program, Context& context)
      : context_(context),
        program_(program),
        bounds_(program.form()),
        iterate_(program.form(), bounds_),
        evaluation_(program, bounds_),
        newton_(program.form(), bounds_, context),
        stepper_(program.form(), bounds_, newton_, context),
        best_(evaluation_.point),
        scratch_(evaluation_.point) {}

  void run(const Point* start, Monitor& monitor, int variant) override {
    monitor.allow_iterations(iteration_limit);
    best_excess_ = infinity;
    best_is_latest_ = false;
    short_steps_ = farther_starts_ = 0;
    evaluation_.strictness = {1, 1, 1};
    newton_.reset_regularization(regularization_factors[variant]);
    const auto attempt = [&] {
      if (start != nullptr) {
        start_warm(*start, bounds_, evaluation_, context_, iterate_);
      } else {
        start_cold(program_, bounds_, newton_, iterate_, stepper_.direction());
      }
      follow(monitor, start != nullptr ? warm_patience : cold_patience);
    };
    monitor.guard([&] { bounds_.partition.team().jointly(attempt); });
    if (best_excess_ < infinity && monitor.status() != Status::optimal) monitor.offer(best());
  }

  [[nodiscard]] double expected_cost() const override {
    return many_factorizations * newton_.kkt().factorization().summary.factor_cost;
  }
  [[nodiscard]] int variants() const override { return std::size(regularization_factors); }
  [[nodiscard]] const Point* last_iterate() override {
    return best_excess_ * context_.tolerance().allowed(1) < nearly_solved ? &best()
                                                                          : &evaluation_.point;
  }

  void reload(bool matrices) override {
    bounds_.reload(program_.form());
    if (!matrices) return;
    evaluation_.reload_matrices();
    newton_.reload_matrices();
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
    if (primal > 1 && multipliers > runaway_size && multipliers > runaway_size * (1 + size(qp.q))) {
      scratch_.y = direction.y();
      if (monitor.offer_infeasibility(evaluation_.point) || monitor.offer_infeasibility(scratch_))
        return true;
    }
    // A variable between two bounds is no part of a ray. The plain size is only the cheaper test.
    const double far =
        runaway_size * (dual > 1 ? 1 : std::max(program_.extent().size(), runaway_size));
    const auto unconfined = (qp.ub - qp.lb).array() == infinity;
    if (evaluation_.primal_size.largest > far && size(unconfined.select(iterate_.x(), 0)) > far &&
        partition.sum(qp.q.tail(own).dot(direction.x().tail(own))) < 0) {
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

  Context& context_;
  const ScaledProgram& program_;
  Bounds bounds_;
  Iterate iterate_;
  Evaluation evaluation_;
  BoundsSystem newton_;
  PredictorCorrector stepper_;
  Point best_;
  Point scratch_;
  double best_excess_ = infinity;
  bool best_is_latest_ = false;
  int short_steps_ = 0;
  int farther_starts_ = 0;
};

}  // namespace
}  // namespace quadratic

std::unique_ptr<ConvexMethod> make_quadratic_interior_point(const ScaledProgram& program,
                                                            Context& context) {
  return std::make_unique<quadratic::PathFollowing>(program, context);
}

}  // namespace saddle::internal
