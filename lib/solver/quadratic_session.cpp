#include <algorithm>

#include "core/validation.hpp"
#include "interior_point/quadratic/quadratic_interior_point.hpp"
#include "optimality/quadratic_verifier.hpp"
#include "presolve/presolve.hpp"
#include "solver/active_set_guess.hpp"
#include "solver/quadratic_methods.hpp"
#include "solver/quadratic_polish.hpp"
#include "solver/quadratic_update.hpp"
#include "solver/session.hpp"

namespace saddle {
namespace internal {
namespace {

// A presolved answer that misses the tolerances by less than this factor is finished on the
// original problem, and not thrown away.
constexpr double near_miss = 1e5;

class QuadraticSession final : public Session {
 public:
  /// `names` outlives it if it is solved only `once`, which also allows presolve.
  QuadraticSession(const QuadraticProgram& problem, const Options& options, bool once)
      : Session(options, problem.sense),
        problem_(standard_form(problem)),
        storage_(problem.P_storage),
        own_names_(once ? Names{} : problem.names),
        names_(once ? problem.names : own_names_),
        once_(once),
        verifier_(std::in_place, problem_) {
    finish_setup();
  }

 private:
  [[nodiscard]] Method select(Method requested) const override {
    return select_quadratic_method(requested, problem_);
  }

  Verifier& verifier() override { return *verifier_; }

  void run(const Point* start, Monitor& monitor) override {
    if (report_crossed_bounds(problem_, names_, monitor)) return;
    if (!known_convex_ && report_nonconvexity(problem_, names_, sense(), context(), monitor))
      return;
    known_convex_ = true;

    catch_up();
    Point nearly_optimal;
    if (once_ && start == nullptr && options().presolve) {
      run_presolved(monitor);
      if (!monitor.finished() && monitor.best().excess < near_miss)
        start = &(nearly_optimal = monitor.best_point());
    }
    if (!once_ && start != nullptr && options().method == Method::automatic) {
      if (!guess_) guess_.emplace(problem_, context());
      guess_->attempt(*start, monitor);
    }
    if (!monitor.ray_needs_feasible_point() && monitor.resume()) method().run(start, monitor);
    settle_ray(problem_, context(), monitor);
    if (options().polish.value_or(false) && monitor.status() == Status::optimal) {
      if (const auto exact = polish(problem_, monitor.best_point(), context()))
        monitor.offer(*exact);
    }
  }

  // Only the interior-point method is known to gain, and to suit whatever is left.
  void run_presolved(Monitor& monitor) {
    if (context().choices.method != Method::interior_point) return;
    std::unique_ptr<Postsolve> way_back;
    {
      const ScopedTimer timer(context().statistics.setup_seconds);
      way_back = presolve(problem_, context());
    }
    if (!way_back) return;
    const QuadraticProgram& reduced = way_back->reduced;
    context().log(fmt::format("Presolve leaves {} of {} variables and {} of {} rows.",
                              reduced.q.size(), problem_.q.size(), reduced.l.size(),
                              problem_.l.size()));
    const Monitor::Scope scope(monitor, *way_back);
    make_quadratic_interior_point(reduced, context(), Persistence::one_attempt)
        ->run(nullptr, monitor);
  }

  void catch_up() {
    if (!pending_) return;
    if (method_) method_->reload(*pending_ == Change::matrices);
    if (guess_) guess_->reload(*pending_ == Change::matrices);
    pending_.reset();
  }

  QuadraticMethod& method() {
    if (!method_) method_ = make_quadratic_method(context().choices.method, problem_, context());
    return *method_;
  }

  void apply(const Update& update) override {
    require_only(update, {"P", "q", "r", "A", "l", "u", "lb", "ub"}, "a quadratic program");
    const Change change = apply_update(update, sense(), storage_, problem_);
    pending_ = std::max(change, pending_.value_or(change));
    if (update.P) known_convex_ = false;
    if (change != Change::structure) return;
    discard_method();
    verifier_.emplace(problem_);
    if (std::ssize(own_names_.rows) != problem_.l.size()) own_names_.rows.clear();
  }

  void discard_method() override {
    method_.reset();
    guess_.reset();
  }

  QuadraticProgram problem_;
  Storage storage_;
  Names own_names_;
  const Names& names_;
  bool once_;
  std::optional<QuadraticVerifier> verifier_;
  std::unique_ptr<QuadraticMethod> method_;
  std::optional<ActiveSetGuess> guess_;
  std::optional<Change> pending_;  // what the method has yet to take in
  bool known_convex_ = false;
};

}  // namespace
}  // namespace internal

Result solve(const QuadraticProgram& problem, const Options& options) {
  return internal::QuadraticSession(problem, options, true).solve();
}

Solver::Solver(const QuadraticProgram& problem, const Options& options)
    : session_(std::make_unique<internal::QuadraticSession>(problem, options, false)) {}

}  // namespace saddle
