#include "interior_point/nonlinear/method.hpp"

#include "interior_point/nonlinear/barrier_parameter.hpp"
#include "interior_point/nonlinear/filter_search.hpp"
#include "interior_point/nonlinear/restoration.hpp"
#include "linalg/csc.hpp"
#include "smooth/differences.hpp"
#include "smooth/safeguards.hpp"

namespace saddle::internal {
namespace barrier {
namespace {

constexpr std::int64_t barrier_iterations = 3000;

// A start with multipliers is taken to be near the solution, and is disturbed less.
constexpr double cold_margin = 1e-2;
constexpr double cold_barrier = 0.1;
constexpr double warm_margin = 1e-4;
constexpr double warm_barrier = 1e-4;

// A first multiplier is 1, or less where the bound is so far that its product would exceed this.
constexpr double largest_first_product = 100;

// A step that the search cuts to below this share shows a poor model, and the next is damped.
constexpr double poor_step_share = 1e-3;
constexpr double least_step_damping = 1e-4;
constexpr double step_damping_factor = 10;

// Restoration hands back once it has cut the violation to this share, or after so many steps, to
// the second.
constexpr double restored_share = 0.1;
constexpr double barely_restored_share = 0.9;
constexpr int patient_restoration_steps = 10;

// An inexact step that multiplies y by this has lost its meaning.
constexpr double multiplier_jump = 10;

// Multipliers this large, beside such a violation, only feed on themselves through the Hessian.
constexpr double runaway_multiplier = 1e10;
constexpr double clear_violation = 1e-3;

// So many steps in a row that the bounds cut to this length show that the linearized rows cannot be
// met within them.
constexpr int jammed_steps = 5;
constexpr double jammed_length = 0.1;

// Any of these in a row ends a run.
constexpr int most_failed_searches = 5;
constexpr int most_negligible_steps = 10;
constexpr int most_idle_iterations = 200;

class InteriorPoint final : public NonlinearMethod {
 public:
  InteriorPoint(Evaluator& evaluator, Context& context, LinearCheck check)
      : context_(context),
        check_linear_rows_(std::move(check)),
        problem_(evaluator),
        solver_(problem_, context),
        search_(problem_, solver_),
        restoration_(problem_, solver_),
        mu_(problem_) {}

  void run(const Point& start, Monitor& monitor) override {
    const bool warm = max_norm(start.y) > 0 || max_norm(start.z) > 0;
    if (warm && monitor.offer(start)) return;
    initialize(start, warm, /*cautious=*/false);
    if (!follow(monitor)) return;
    // A new start brings new scaling and multipliers, which are what a stalled run mostly lacks.
    for (const bool from_best : {false, true}) {
      if (monitor.best().optimal() || !monitor.resume()) return;
      context_.log(from_best ? "Going on from the best point, with a barrier that falls steadily."
                             : "Starting again, with a barrier that falls steadily.");
      initialize({.x = from_best ? monitor.best_point().x : start.x}, false, /*cautious=*/true);
      if (!follow(monitor)) return;
    }
    if (is_spent(monitor) && monitor.resume()) monitor.stop(Status::iteration_limit);
  }

 private:
  /// Returns whether another start may do better.
  bool follow(Monitor& monitor) {
    monitor.allow_iterations(barrier_iterations + 1);
    last_iteration_ = monitor.iterations() + barrier_iterations;
    while (!monitor.offer(point()) && !gives_up(monitor) &&
           monitor.proceed(report(monitor.last(), mu_.value()))) {
      if (!is_jammed(monitor.last()) && find_step(monitor.last())) {
        take_step(monitor);
      } else {
        recover(monitor);
      }
      if (monitor.finished()) break;
    }
    return monitor.status() == Status::inaccurate && !diverges(point_.x);
  }

  /// Whether restoration should take over before a search has failed.
  [[nodiscard]] bool is_jammed(const Assessment& assessment) {
    const bool infeasible = assessment.residuals.primal > clear_violation;
    const bool cut_short = length_ > 0 && direction_.primal_length < jammed_length;
    short_steps_ = infeasible && cut_short ? short_steps_ + 1 : 0;
    return short_steps_ == jammed_steps ||
           (infeasible && max_norm(iterate_.y) > runaway_multiplier);
  }

  void initialize(const Point& start, bool warm, bool cautious) {
    const std::optional<double>& given = context_.options().interior_point.initial_barrier;
    problem_.start(start.x, warm ? warm_margin : cold_margin, iterate_);
    solver_.prepare(context_.options(), /*stabilized=*/!cautious);
    const double mu = given ? *given * problem_.scale : warm ? warm_barrier : cold_barrier;
    if (warm) {
      adopt_multipliers(start, mu);
    } else {
      reset_multipliers();
    }
    mu_.set_adaptive(!cautious &&
                     context_.options().interior_point.barrier_update == BarrierUpdate::adaptive);
    mu_.start(mu, given.has_value());
    search_.start(iterate_);
    length_ = damping_ = 0;
    short_steps_ = failed_searches_ = negligible_steps_ = 0;
    restoring_ = nudged_ = linear_rows_checked_ = false;
    progress_.reset();
  }

  void adopt_multipliers(const Point& start, double mu) {
    iterate_.y = problem_.scale * start.y;
    for (Index k = 0; k < iterate_.z.size(); ++k) {
      const Bound& bound = problem_.bounds[k];
      const Index j = bound.entry;
      const double given = j < problem_.n ? start.z[j] : start.y[j - problem_.n];
      iterate_.z[k] = std::max(-bound.sign * problem_.scale * given, mu / iterate_.distance[k]);
    }
    problem_.differentiate(iterate_, problem_.scale);
  }

  void reset_multipliers() {
    for (Index k = 0; k < iterate_.z.size(); ++k) {
      const Index row = problem_.bounds[k].entry - problem_.n;
      iterate_.z[k] = std::min(row < 0 ? 1 : problem_.weights[row],
                               largest_first_product / iterate_.distance[k]);
    }
    iterate_.y.setZero();
    problem_.differentiate(iterate_, problem_.scale);
    // Only through the Hessian does y bear on the step, so linear rows need no estimate.
    if (problem_.evaluator.nonlinear_rows() > 0) solver_.estimate_multipliers(iterate_);
  }

  /// Leaves the step in `direction_` and `length_`, and where it leads in the search's trial.
  bool find_step(const Assessment& assessment) {
    const double previous = mu_.value();
    mu_.review(iterate_, assessment, context_.tolerance(), negligible_steps_ > 0);
    if (solver_.quasi_newton) solver_.quasi_newton->leave(iterate_);
    if (!solver_.factor(iterate_, damping_)) return false;

    const Vector& residual = iterate_.residual;
    const bool probed = mu_.is_free() && solver_.solve(iterate_, 0, residual, predictor_);
    const bool convex = solver_.shift() == 0;
    if (probed) mu_.probe(iterate_, predictor_, convex);
    const double mu = mu_.value();
    if (mu != previous) search_.clear();

    // The corrector is no direction of descent, so it gets one chance.
    if (probed && convex && solver_.solve(iterate_, mu, residual, direction_, &predictor_) &&
        direction_.primal_length >= predictor_.primal_length / 2 &&
        mu_.is_useful(iterate_, direction_)) {
      length_ = search_.try_longest(iterate_, mu, direction_);
      if (length_ > 0) return true;
    }
    if (!solver_.solve(iterate_, mu, residual, direction_)) return false;
    length_ = search_.search(iterate_, mu, direction_);
    return length_ > 0;
  }

  void take_step(Monitor& monitor) {
    const auto moved = (search_.trial.v - iterate_.v).array().abs();
    const bool negligible = (moved <= 10 * rounding_unit * iterate_.v.array().abs()).all();
    negligible_steps_ = negligible ? negligible_steps_ + 1 : 0;
    failed_searches_ = 0;
    restoring_ = false;
    if (length_ < poor_step_share * direction_.primal_length) {
      raise_damping();
    } else {
      damping_ = damping_ > least_step_damping ? damping_ / step_damping_factor : 0;
    }

    std::swap(static_cast<Primal&>(iterate_), search_.trial);
    const double size = std::max(1.0, pass::max_norm(problem_.threads(), iterate_.y));
    problem_.move_bound_multipliers(direction_, mu_.value(), iterate_);
    problem_.move_row_multipliers(direction_, length_, iterate_);
    // Surplus rows contradict one another to first order, which only the regularization resolves,
    // with multipliers that mean nothing.
    if (!solver_.was_exact() && max_norm(iterate_.y) > multiplier_jump * size) {
      solver_.estimate_multipliers(iterate_);
      suspect_linear_rows(monitor);
    }
    if (solver_.quasi_newton) solver_.quasi_newton->arrive(iterate_);
  }

  void raise_damping() {
    damping_ = std::max(least_step_damping, step_damping_factor * solver_.shift());
  }

  /// After a failed search: restores feasibility, or if that is not what lacks, damps the step.
  void recover(Monitor& monitor) {
    length_ = 0;
    ++failed_searches_;
    if (solver_.quasi_newton) solver_.quasi_newton->reset();
    if (monitor.last().feasible || iterate_.violation == 0) {
      raise_damping();
      search_.clear();
      mu_.hold(iterate_);
      return;
    }
    suspect_linear_rows(monitor);
    if (monitor.finished()) return;
    if (restore_feasibility(monitor)) {
      failed_searches_ = 0;
    } else if (monitor.finished()) {
      return;
    } else if (violation_is_stationary(problem_.evaluator, iterate_.v.head(problem_.n),
                                       problem_.weights, context_.tolerance())) {
      return leave_stationary_violation(monitor);
    }
    reset_multipliers();
    damping_ = 0;
    restart_barrier();
  }

  void suspect_linear_rows(Monitor& monitor) {
    if (monitor.last().feasible || std::exchange(linear_rows_checked_, true)) return;
    check_linear_rows_(monitor);
  }

  bool restore_feasibility(Monitor& monitor) {
    const double first = iterate_.violation;
    search_.bar(iterate_, mu_.value());
    restoration_.start(iterate_);
    restoring_ = true;
    for (int count = 1; !is_spent(monitor) && restoration_.step(iterate_); ++count) {
      const double share =
          count < patient_restoration_steps ? restored_share : barely_restored_share;
      if (iterate_.violation <= share * first && search_.admits(iterate_, mu_.value())) return true;
      length_ = restoration_.step_length();
      if (monitor.offer(point())) return false;
      if (monitor.last().feasible) return true;
      if (!monitor.proceed(report(monitor.last(), restoration_.barrier()))) return false;
    }
    return false;
  }

  /// Offers the point as a proof. Failing that, tries once more from nearby before giving up.
  void leave_stationary_violation(Monitor& monitor) {
    point();
    point_.z.setZero();
    if (monitor.offer_infeasibility(point_)) return;
    if (std::exchange(nudged_, true)) {
      return monitor.stop_at(point_, Status::locally_infeasible,
                             std::string(local_infeasibility_message));
    }
    problem_.evaluator.box().push_inside(point_.x, rounding_unit);
    nudge(problem_.evaluator, point_.x);
    problem_.place(point_.x, cold_margin, iterate_);
    reset_multipliers();
    search_.start(iterate_);
    restart_barrier();
    failed_searches_ = 0;
  }

  /// Centers the bound multipliers for a μ that suits the new iterate, and holds that μ.
  void restart_barrier() {
    if (iterate_.z.size() == 0) return;
    const double mu = std::max(mu_.value(), std::min(cold_barrier, iterate_.violation));
    if (mu != mu_.value()) search_.clear();
    mu_.start(mu, true);
  }

  bool gives_up(Monitor& monitor) {
    const Assessment& last = monitor.last();
    progress_.record({last.excess, last.feasible ? infinity : iterate_.violation},
                     last.feasible ? last.objective : infinity);
    if (diverges(point_.x)) {
      monitor.stop(Status::inaccurate, std::string(divergence_message));
    } else if (failed_searches_ >= most_failed_searches ||
               negligible_steps_ >= most_negligible_steps || progress_.stalled() ||
               is_spent(monitor)) {
      monitor.stop(Status::inaccurate, std::string(stall_message));
    }
    return monitor.finished();
  }

  [[nodiscard]] bool is_spent(const Monitor& monitor) const {
    return monitor.iterations() >= last_iteration_ && !context_.options().max_iterations;
  }

  const Point& point() {
    problem_.restore(iterate_, point_);
    return point_;
  }

  [[nodiscard]] Iteration report(const Assessment& assessment, double mu) const {
    return {.objective = assessment.objective,
            .residuals = assessment.residuals,
            .step = length_,
            .barrier = problem_.bounds.empty() ? 0 : mu / problem_.scale,
            .point = &point_,
            .shift = length_ > 0 && !restoring_ ? solver_.shift() : 0,
            .restoring = restoring_};
  }

  Context& context_;
  LinearCheck check_linear_rows_;
  BarrierProblem problem_;
  StepSolver solver_;
  FilterSearch search_;
  Restoration restoration_;
  BarrierParameter mu_;

  Iterate iterate_;
  Direction predictor_, direction_;
  Point point_;
  double length_ = 0;
  double damping_ = 0;
  std::int64_t last_iteration_ = 0;  // of this start, unless the options set the limit
  int short_steps_ = 0;
  int failed_searches_ = 0;
  int negligible_steps_ = 0;
  bool restoring_ = false;  // the last step was one of restoration
  bool nudged_ = false;
  bool linear_rows_checked_ = false;
  StallWatch progress_ = smooth_stall_watch(most_idle_iterations);
};

}  // namespace
}  // namespace barrier

std::unique_ptr<NonlinearMethod> make_nonlinear_interior_point(Evaluator& evaluator,
                                                               Context& context,
                                                               LinearCheck check) {
  return std::make_unique<barrier::InteriorPoint>(evaluator, context, std::move(check));
}

}  // namespace saddle::internal
