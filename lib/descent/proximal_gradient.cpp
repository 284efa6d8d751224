// FISTA (Beck and Teboulle, 2009), with the gradient restart of O'Donoghue and Candès (2015).
#include "descent/descent.hpp"
#include "descent/offer_schedule.hpp"
#include "descent/proximal_step.hpp"
#include "linalg/csc.hpp"
#include "smooth/line_search.hpp"
#include "smooth/safeguards.hpp"

namespace saddle::internal {
namespace {

// The step halves until the quadratic model bounds f. It doubles when the model proves this slack,
// which is seldom, so that a proximal operator can keep a factor for it.
constexpr double slack_model = 0.25;
constexpr int most_step_halvings = 100;

// Momentum does not descend at every step, so a stall takes long to tell.
constexpr int most_idle_proximal_steps = 2000;

class ProximalGradient final : public NonlinearMethod {
 public:
  ProximalGradient(Evaluator& evaluator, Context& context)
      : evaluator_(evaluator), context_(context), proximal_(evaluator) {}

  void run(const Point& start, Monitor& monitor) override {
    evaluator_.require_finite(start.x);
    point_ = start;
    if (monitor.offer(point_)) return;
    ahead_ = previous_ = trial_ = start.x;
    momentum_ = 1;
    step_ = context_.options().descent.step.value_or(
        1 / std::max(1.0, max_norm(evaluator_.gradient(start.x))));
    may_lengthen_ = false;

    monitor.allow_iterations(descent_iterations);
    monitor.guard([&] { iterate(monitor); });
    if (monitor.status() != Status::optimal && monitor.offer(point_)) return;
    monitor.stop(Status::inaccurate,
                 std::string(diverges(point_.x) ? divergence_message : stall_message));
  }

 private:
  void iterate(Monitor& monitor) {
    OfferSchedule schedule(context_.tolerance());
    StallWatch progress = smooth_stall_watch(most_idle_proximal_steps);
    Iteration report{.objective = monitor.last().objective,
                     .residuals = monitor.last().residuals,
                     .point = &point_};
    while (!progress.stalled() && !diverges(point_.x) && monitor.proceed(report) && backtrack()) {
      previous_.swap(point_.x);
      point_.x.swap(trial_);
      proximal_.subgradient(point_.x, point_.z);
      report.objective = evaluator_.objective(point_.x) + proximal_.penalty(point_.x);
      report.residuals = {0, (point_.x - ahead_).lpNorm<Eigen::Infinity>() / step_, 0};
      report.step = step_;
      if (schedule.due(report.residuals.dual) && monitor.offer(point_)) return;
      progress.record({report.residuals.dual}, report.objective);
      extrapolate();
    }
  }

  /// Takes a proximal step from the point ahead, to `trial_`.
  bool backtrack() {
    if (!std::isfinite(evaluator_.objective(ahead_)) || !evaluator_.is_differentiable(ahead_)) {
      if (ahead_ == point_.x) return retreat();
      ahead_ = point_.x;
      momentum_ = 1;
      return backtrack();
    }
    const double value = evaluator_.objective(ahead_);
    gradient_ = evaluator_.gradient(ahead_);
    if (may_lengthen_) step_ *= 2;
    for (int count = 0; count < most_step_halvings; ++count, step_ /= 2) {
      proximal_.take(ahead_, gradient_, step_, trial_);
      if (!std::isfinite(trial_.sum())) continue;
      const double allowed = (trial_ - ahead_).squaredNorm() / (2 * step_);
      double excess = evaluator_.objective(trial_) - value - gradient_.dot(trial_ - ahead_);
      if (!std::isfinite(excess)) continue;
      if (std::abs(excess) <= value_noise(value)) {
        // Rounding hides the curvature in the values, but the gradients still show it.
        excess = (evaluator_.gradient(trial_) - gradient_).dot(trial_ - ahead_) / 2;
      }
      may_lengthen_ = excess < slack_model * allowed;
      if (excess <= allowed) return true;
    }
    return false;
  }

  /// The last step ended where f has a value but no gradient: takes it again, shorter.
  bool retreat() {
    if (previous_ == point_.x) return false;
    ahead_ = point_.x = previous_;
    step_ /= 2;
    may_lengthen_ = false;
    return backtrack();
  }

  void extrapolate() {
    const bool overshot = (ahead_ - point_.x).dot(point_.x - previous_) > 0;
    if (overshot || !context_.options().descent.accelerate) momentum_ = 1;
    const double next = (1 + std::sqrt(1 + 4 * momentum_ * momentum_)) / 2;
    ahead_ = point_.x + ((momentum_ - 1) / next) * (point_.x - previous_);
    evaluator_.box().project(ahead_);
    momentum_ = next;
  }

  Evaluator& evaluator_;
  Context& context_;
  ProximalStep proximal_;
  Point point_;
  Vector ahead_, previous_, trial_, gradient_;
  double step_ = 0;
  double momentum_ = 1;
  bool may_lengthen_ = false;
};

}  // namespace

std::unique_ptr<NonlinearMethod> make_proximal_gradient(Evaluator& evaluator, Context& context) {
  return std::make_unique<ProximalGradient>(evaluator, context);
}

}  // namespace saddle::internal
