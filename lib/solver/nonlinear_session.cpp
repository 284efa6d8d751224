#include "core/separable/blocks.hpp"
#include "core/validation.hpp"
#include "linalg/csc.hpp"
#include "optimality/nonlinear_verifier.hpp"
#include "smooth/problem_form.hpp"
#include "smooth/safeguards.hpp"
#include "solver/session.hpp"
#include "solver/smooth_methods.hpp"

namespace saddle {
namespace internal {
namespace {

// Multipliers of this size, that also dwarf the gradient, mostly cancel one another.
constexpr double degenerate_multiplier = 1e8;

Method automatic_smooth_method(const SmoothShape& shape, bool has_hessian) {
  if (shape.regularizer) return Method::proximal_gradient;
  if (!has_hessian && !shape.rows) return Method::lbfgs;
  return has_hessian && suits(Method::newton, shape) ? Method::newton : Method::interior_point;
}

std::string_view describe_shape(const SmoothShape& shape, Method refused) {
  if (refused == Method::stochastic_gradient && !shape.finite_sum) {
    return "a nonlinear program without terms and batch_gradient";
  }
  if (shape.regularizer) return "a nonlinear program with a regularizer";
  if (shape.nonlinear_rows) return "a program with nonlinear constraints (linear ones go in A)";
  if (shape.inequalities) return "a nonlinear program with inequalities";
  if (shape.rows && refused != Method::newton) return "a nonlinear program with equalities";
  return shape.bounds ? "a nonlinear program with bounds" : "a nonlinear program";
}

class NonlinearSession final : public Session {
 public:
  NonlinearSession(const NonlinearProgram& problem, const Options& options)
      : Session(options, problem.sense), evaluator_(problem, &context()), verifier_(evaluator_) {
    finish_setup();
  }

 private:
  [[nodiscard]] Method select(Method requested) const override {
    return select(requested, shape_of(evaluator_.problem()));
  }

  [[nodiscard]] Method select(Method requested, const SmoothShape& shape) const {
    if (requested == Method::automatic) {
      return automatic_smooth_method(shape, evaluator_.has_hessian());
    }
    if (suits(requested, shape)) return requested;
    std::vector<Method> able{Method::interior_point,
                             Method::newton,
                             Method::augmented_lagrangian,
                             Method::uzawa,
                             Method::lbfgs,
                             Method::bfgs,
                             Method::dfp,
                             Method::conjugate_gradient,
                             Method::gradient_descent,
                             Method::proximal_gradient,
                             Method::stochastic_gradient};
    std::erase_if(able, [&](Method method) { return !suits(method, shape); });
    refuse_method(requested, describe_shape(shape, requested), able);
  }

  Verifier& verifier() override { return verifier_; }

  void run(const Point* start, Monitor& monitor) override {
    const NonlinearProgram& problem = evaluator_.problem();
    const QuadraticProgram bounds{
        .l = problem.l, .u = problem.u, .lb = problem.lb, .ub = problem.ub};
    if (report_crossed_bounds(bounds, {}, monitor)) return;
    evaluator_.forget();
    if (!problem.regularizer.absent()) {
      BlockSettings settings = settings_of(context());
      settings.size = problem.variables;
      evaluator_.regularizer()->prepare(settings);
    }

    const Method method = context().choices.method;
    if (!method_ || method != built_for_) {
      method_ = make_nonlinear_method(method, evaluator_, context(), false,
                                      [this](Monitor& asking) { check_linear_rows(asking); });
    }
    built_for_ = method;
    const Point first = smooth_start(evaluator_, start);
    verifier_.calibrate(first.x);
    method_->run(first, monitor);
    if (options().method == Method::automatic && method == Method::interior_point) {
      finish_by_multipliers(first.x, monitor);
    }
    if (monitor.best().optimal() && !monitor.settle()) {
      check_linear_rows(monitor);
      monitor.dismiss_doubt();
    }
    if (monitor.best().optimal()) note_degeneracy(monitor);
  }

  void note_degeneracy(Monitor& monitor) {
    const Point& optimum = monitor.best_point();
    if (evaluator_.rows() == 0) return;
    const double largest = std::max(max_norm(optimum.y), max_norm(optimum.z));
    if (largest < degenerate_multiplier ||
        largest < degenerate_multiplier * max_norm(evaluator_.gradient(optimum.x)) / 100)
      return;
    monitor.note(
        fmt::format("The constraints are degenerate or badly scaled here: the multipliers reach "
                    "{:.0e}, and are no guide to prices.",
                    largest));
  }

  // Only the linear rows and the bounds can take part in a certificate.
  void check_linear_rows(Monitor& monitor) {
    const NonlinearProgram& problem = evaluator_.problem();
    if (problem.A.rows() == 0) return;
    context().log("Checking that the linear rows and the bounds can hold together.");
    const Result linear = saddle::solve(linear_relaxation(problem), context().nested_options());
    add_work(linear.statistics, context().statistics);
    if (linear.status != Status::infeasible) return;
    Point certificate{.y = Vector::Zero(problem.l.size())};
    certificate.y.tail(problem.A.rows()) = linear.y;
    monitor.offer_infeasibility(certificate);
  }

  // A barrier needs an interior. Where the constraints leave none, its multipliers grow without
  // limit, and those of the augmented Lagrangian do not. That may in turn be trapped where the
  // barrier stalled, so it has a second try from the start.
  void finish_by_multipliers(const Vector& first, Monitor& monitor) {
    if (monitor.status() != Status::inaccurate || !monitor.last().feasible) return;
    for (const bool from_best : {true, false}) {
      if (monitor.best().optimal() || diverges(monitor.best_point().x) || !monitor.resume()) return;
      context().log(from_best ? "Going on with the augmented Lagrangian method."
                              : "Starting again, with the augmented Lagrangian method.");
      const Point start{.x = from_best ? monitor.best_point().x : first,
                        .y = Vector::Zero(evaluator_.rows()),
                        .z = Vector::Zero(evaluator_.variables())};
      make_nonlinear_method(Method::augmented_lagrangian, evaluator_, context(), false)
          ->run(start, monitor);
    }
  }

  void apply(const Update& update) override {
    require_only(update, {"l", "u", "lb", "ub"}, "a nonlinear program");
    const NonlinearProgram& old = evaluator_.problem();
    const Index m = evaluator_.rows();
    NonlinearProgram next = old;
    next.l = checked_bounds(update.l.value_or(old.l), m, -infinity, "l");
    next.u = checked_bounds(update.u.value_or(old.u), m, infinity, "u");
    next.lb = update.lb.value_or(old.lb);
    next.ub = update.ub.value_or(old.ub);
    next = checked_problem(next);
    (void)select(options().method, shape_of(next));
    evaluator_.set_bounds(next.l, next.u, next.lb, next.ub);
  }

  void discard_method() override { method_.reset(); }

  Evaluator evaluator_;
  NonlinearVerifier verifier_;
  std::unique_ptr<NonlinearMethod> method_;
  Method built_for_ = Method::automatic;
};

}  // namespace
}  // namespace internal

Result solve(const NonlinearProgram& problem, const Options& options) {
  return internal::NonlinearSession(problem, options).solve();
}

Solver::Solver(const NonlinearProgram& problem, const Options& options)
    : session_(std::make_unique<internal::NonlinearSession>(problem, options)) {}

}  // namespace saddle
