// The safeguards follow Birgin and Martínez, Practical Augmented Lagrangian Methods (2014).
#include "linalg/csc.hpp"
#include "multipliers/nonlinear/methods.hpp"
#include "multipliers/nonlinear/subproblem.hpp"

namespace saddle::internal {
namespace nonlinear_multipliers {
namespace {

constexpr std::int64_t multiplier_updates = 200;

// At the start, the penalty term outweighs the objective by this factor.
constexpr double first_penalty_ratio = 10;
constexpr double least_first_penalty = 1e-4;
constexpr double greatest_first_penalty = 1e10;
constexpr double greatest_penalty = 1e24;

// Early subproblems are solved roughly, since their multipliers are rough too.
constexpr double first_inner_tolerance = 1e-2;
constexpr double inner_tolerance_decay = 0.1;

// A subproblem that multiplies the violation by this much is unbounded for so small a penalty.
constexpr double runaway_violation = 1e4;

// After so many increases of the penalty in a row, the rows may be impossible to meet.
constexpr int suspicious_increases = 3;
constexpr int most_idle_updates = 25;

// A penalty that has had to grow by this much at feasible points is chasing multipliers that do not
// exist.
constexpr double most_futile_growth = 1e6;

class MethodOfMultipliers final : public NonlinearMethod {
 public:
  MethodOfMultipliers(Evaluator& evaluator, Context& context)
      : evaluator_(evaluator), context_(context), subproblem_(evaluator, context) {}

  void run(const Point& start, Monitor& monitor) override {
    evaluator_.require_finite(start.x);
    point_ = start;
    if (monitor.offer(point_)) return;
    subproblem_.prepare(options().inner_solver);
    weights_ = row_weights(evaluator_.jacobian(point_.x), 1);
    nudged_ = false;
    restart();

    monitor.allow_iterations(multiplier_updates);
    while (monitor.proceed(report(monitor.last()))) {
      if (!minimize_lagrangian()) {
        if (!raise_penalty())
          return monitor.stop(Status::inaccurate, std::string(divergence_message));
        continue;
      }
      if (monitor.offer(point_)) return;
      update_multipliers(monitor.last());
      if (increases_ >= suspicious_increases && is_locally_infeasible()) {
        return monitor.stop_at(point_, Status::locally_infeasible,
                               std::string(local_infeasibility_message));
      }
      if (progress_.stalled() || futile_growth_ > most_futile_growth) {
        return monitor.stop(Status::inaccurate, std::string(stall_message));
      }
    }
  }

 private:
  [[nodiscard]] const AugmentedLagrangianOptions& options() const {
    return context_.options().augmented_lagrangian;
  }

  void restart() {
    const NonlinearProgram& problem = evaluator_.problem();
    const Vector& c = evaluator_.constraints(point_.x);
    const double squared =
        (c - c.cwiseMax(problem.l).cwiseMin(problem.u)).cwiseProduct(weights_).squaredNorm();
    const double objective = std::max(
        {1.0, std::abs(evaluator_.objective(point_.x)), max_norm(evaluator_.gradient(point_.x))});
    penalty_ = options().initial_penalty.value_or(
        std::clamp(first_penalty_ratio * objective / std::max(1.0, squared / 2),
                   least_first_penalty, greatest_first_penalty));
    subproblem_.lagrangian.y = point_.y;
    inner_tolerance_ = first_inner_tolerance;
    deviation_ = infinity;
    increases_ = 0;
    futile_growth_ = 1;
    progress_.reset();
  }

  bool minimize_lagrangian() {
    subproblem_.lagrangian.penalties = penalty_ * weights_.cwiseAbs2();
    const double unit = weights_.size() > 0 ? 1 / weights_.minCoeff() : 1;
    const double allowed = runaway_violation * std::max(unit, violation(evaluator_, point_.x));
    return subproblem_.minimize(point_, inner_tolerance_, allowed);
  }

  bool raise_penalty() {
    if (penalty_ >= greatest_penalty) return false;
    penalty_ *= options().penalty_growth;
    return true;
  }

  void update_multipliers(const Assessment& assessment) {
    AugmentedLagrangian& lagrangian = subproblem_.lagrangian;
    const Vector& c = evaluator_.constraints(point_.x);
    double deviation = 0;
    for (Index i = 0; i < c.size(); ++i) {
      deviation = std::max(deviation, weights_[i] * std::abs(lagrangian.deviation(i, c[i])));
    }
    lagrangian.y = point_.y;

    // Once the rows hold, a larger penalty would only magnify their rounding errors.
    const Tolerance tolerance = context_.tolerance();
    const bool settled = assessment.feasible && assessment.residuals.gap <= tolerance.absolute;
    const bool lagging = !settled && deviation > options().required_decrease * deviation_;
    increases_ = lagging ? increases_ + 1 : 0;
    if (lagging) raise_penalty();
    if (lagging && assessment.feasible) futile_growth_ *= options().penalty_growth;
    deviation_ = deviation;

    if (assessment.feasible || inner_tolerance_ > tolerance.absolute) {
      inner_tolerance_ *= inner_tolerance_decay;
    }
    progress_.record({assessment.excess}, deviation);
  }

  /// The first time that the violation is stationary, tries again from a point nearby.
  bool is_locally_infeasible() {
    if (!violation_is_stationary(evaluator_, point_.x, weights_, context_.tolerance()))
      return false;
    if (nudged_) return true;
    nudged_ = true;
    nudge(evaluator_, point_.x);
    point_.y.setZero();
    restart();
    return false;
  }

  [[nodiscard]] Iteration report(const Assessment& assessment) const {
    return {.objective = assessment.objective,
            .residuals = assessment.residuals,
            .penalty = penalty_,
            .point = &point_};
  }

  Evaluator& evaluator_;
  Context& context_;
  Subproblem subproblem_;
  Point point_;
  Vector weights_;
  double penalty_ = 0;
  double inner_tolerance_ = 0;
  double deviation_ = 0;  // the largest weighted |eᵢ|: violation and complementarity in one
  double futile_growth_ = 1;
  int increases_ = 0;
  bool nudged_ = false;
  StallWatch progress_ = smooth_stall_watch(most_idle_updates);
};

}  // namespace
}  // namespace nonlinear_multipliers

std::unique_ptr<NonlinearMethod> make_nonlinear_augmented_lagrangian(Evaluator& evaluator,
                                                                     Context& context) {
  return std::make_unique<nonlinear_multipliers::MethodOfMultipliers>(evaluator, context);
}

}  // namespace saddle::internal
