#include "newton/newton.hpp"

#include "linalg/csc.hpp"
#include "newton/equality_system.hpp"
#include "smooth/line_search.hpp"
#include "smooth/safeguards.hpp"

namespace saddle::internal {
namespace {

constexpr std::int64_t newton_iterations = 3000;

// So many Newton steps in a row without a new best show that rounding has taken over.
constexpr int most_idle_newton_steps = 30;

/// The search is on the Lagrangian with the new multipliers, which on Ax = b is f itself. Off it, a
/// step t leaves 1 − t of the residual, so the first full step is feasible, and all later ones.
class Newton final : public NonlinearMethod, private Line {
 public:
  Newton(Evaluator& evaluator, Context& context)
      : evaluator_(evaluator),
        context_(context),
        n_(evaluator.variables()),
        m_(evaluator.rows()),
        right_side_(n_ + m_),
        step_(n_ + m_),
        row_change_(m_) {}

  void run(const Point& start, Monitor& monitor) override {
    point_ = proof_ = start;
    point_.z.setZero();
    proof_.z.setZero();
    evaluator_.require_finite(point_.x);
    monitor.allow_iterations(newton_iterations);
    if (monitor.offer(point_)) return;
    prepare_system();

    StallWatch progress = smooth_stall_watch(most_idle_newton_steps);
    double length = 0;
    while (!progress.stalled() && find_step()) {
      if (!monitor.proceed(report(monitor.last(), length)) || offer_proofs(monitor)) return;
      length = take_step(monitor.last().feasible);
      if (monitor.offer(point_)) return;
      if (diverges(point_.x)) {
        return monitor.stop(Status::inaccurate, std::string(divergence_message));
      }
      const Assessment& now = monitor.last();
      progress.record({now.feasible ? now.excess : max_norm(right_side_.tail(m_))},
                      now.feasible ? now.objective : infinity);
    }
    monitor.stop(Status::inaccurate, std::string(stall_message));
  }

 private:
  void prepare_system() {
    const NewtonStep kind = context_.options().newton.step;
    if (!system_ || kind != kind_) system_ = make_system(kind);
    kind_ = kind;
    system_->prepare();
  }

  std::unique_ptr<EqualitySystem> make_system(NewtonStep kind) {
    if (kind == NewtonStep::schur_complement || kind == NewtonStep::augmented_schur) {
      return make_schur_system(evaluator_, context_, kind == NewtonStep::augmented_schur);
    }
    if (kind == NewtonStep::ldlt) return make_whole_system(evaluator_, context_);
    if (kind == NewtonStep::automatic && evaluator_.has_hessian()) {
      try {
        return make_whole_system(evaluator_, context_);
      } catch (const Interruption& interruption) {
        if (interruption.status != Status::out_of_memory) throw;
        context_.log("The factor would not fit in memory; using conjugate gradients.");
      }
    }
    return make_iterative_system(evaluator_, context_);
  }

  bool find_step() {
    evaluator_.lagrangian_gradient(point_.x, point_.y, right_side_.head(n_));
    right_side_.tail(m_) = evaluator_.constraints(point_.x) - evaluator_.problem().l;
    right_side_ = -right_side_;
    if (!system_->solve(point_.x, right_side_, step_) || !std::isfinite(step_.sum())) return false;
    multiply(evaluator_.problem().A, step_.head(n_), row_change_);
    curvature_ = right_side_.head(n_).dot(step_.head(n_)) - step_.tail(m_).dot(row_change_);
    return true;
  }

  /// With contradictory rows, or no minimum, the regularized step is nearly all certificate.
  bool offer_proofs(Monitor& monitor) {
    proof_.x = step_.head(n_);
    proof_.y = step_.tail(m_);
    return monitor.last().feasible ? monitor.offer_ray(proof_)
                                   : monitor.offer_infeasibility(proof_);
  }

  double take_step(bool feasible) {
    // Progress towards the rows earns a reward, which makes up for any lack of curvature.
    const double reward =
        feasible ? 0 : std::max(0.0, -2 * curvature_) + max_norm(right_side_.tail(m_));
    point_.y += step_.tail(m_);
    tilt_ = point_.y.dot(row_change_) - reward;
    const LineSample origin{0, evaluator_.objective(point_.x), -curvature_ - reward};
    if (!(origin.slope < 0)) return 0;
    const double length = search_line(*this, LineSearch::backtracking, origin, 1, 0);
    if (length > 0) point_.x.swap(trial_);
    return length;
  }

  double value(double t) override {
    trial_ = point_.x + t * step_.head(n_);
    return evaluator_.objective(trial_) + t * tilt_;
  }

  double slope() override { return evaluator_.gradient(trial_).dot(step_.head(n_)) + tilt_; }

  [[nodiscard]] Iteration report(const Assessment& assessment, double length) const {
    return {.objective = assessment.objective,
            .residuals = assessment.residuals,
            .step = length,
            .decrement = std::sqrt(std::max(0.0, curvature_)),
            .point = &point_};
  }

  Evaluator& evaluator_;
  Context& context_;
  Index n_, m_;
  NewtonStep kind_ = NewtonStep::automatic;
  std::unique_ptr<EqualitySystem> system_;

  Point point_, proof_;
  Vector right_side_, step_, row_change_, trial_;
  double curvature_ = 0;  // ΔxᵀHΔx, the square of the Newton decrement
  double tilt_ = 0;       // what the merit function adds to f, for each unit of the step
};

}  // namespace

std::unique_ptr<NonlinearMethod> make_newton(Evaluator& evaluator, Context& context) {
  return std::make_unique<Newton>(evaluator, context);
}

}  // namespace saddle::internal
