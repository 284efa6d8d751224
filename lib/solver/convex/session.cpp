// LPs, QPs and cone programs: validate → lower → (the road) → verify.
#include "solver/session.hpp"

#include "core/huge_pages.hpp"
#include "core/validation.hpp"
#include "kkt/convexity.hpp"
#include "optimality/convex/verifier.hpp"
#include "solver/blocks/decomposition.hpp"
#include "solver/convex/lowered_program.hpp"
#include "solver/convex/methods.hpp"
#include "solver/convex/road.hpp"

namespace saddle {
namespace internal {
namespace {

// Most polishes take a few factorizations. One that is asked for may cost several whole solves.
constexpr double polish_budget = 100;

void add_to_diagonal(SparseMatrix& P, const Vector& shift) {
  P += SparseMatrix(shift.asDiagonal()).pruned();
}

// About what a solve takes, besides its factor.
template <class Problem>
double working_bytes(const Problem& problem) {
  Index entries = problem.P.nonZeros() + problem.A.nonZeros();
  Index lines = problem.q.size() + problem.A.rows();
  if constexpr (std::is_same_v<Problem, ConeProgram>) {
    entries += problem.G.nonZeros();
    lines += problem.G.rows();
  }
  return 200 * static_cast<double>(entries) + 600 * static_cast<double>(lines);
}

class ConvexSession final : public Session {
 public:
  /// Unless it is `kept` for a Solver, the problem outlives it.
  template <class Problem>
  ConvexSession(const Problem& problem, const Options& options, bool kept)
      : Session(options, problem.sense),
        problem_(problem),
        storage_(problem.P_storage),
        own_names_(kept ? problem.names : Names{}),
        names_(kept ? own_names_ : problem.names),
        takes_cones_(std::is_same_v<Problem, ConeProgram>),
        kept_(kept) {
    problem_.turn_cones();
    require_convex_constraints();
    steps_.follow_options();
    verifier_.emplace(problem_, context());
    finish_setup();
  }

 private:
  [[nodiscard]] const ConicForm& form() const { return steps_.form(); }

  [[nodiscard]] Method select(Method requested) const override {
    if (requested == Method::automatic && options().decompose) return Method::interior_point;
    const bool has_basis = requested == Method::automatic && !options().start_basis.empty();
    return select_convex_method(has_basis ? Method::simplex : requested, form());
  }

  Verifier& verifier() override { return *verifier_; }

  void run(const Point* start, Monitor& monitor) override {
    if (options().crossover && !is_linear_program(form())) {
      refuse("crossover needs a linear program, and this has {}",
             form().cones.empty() ? "a quadratic objective" : "cones or quadratic constraints");
    }
    if (report_crossed_bounds(problem_.qp, names_, monitor) || !is_convex(monitor)) return;
    if (!constraint_notes_.empty()) monitor.note(constraint_notes_);
    if (steps_.follow_options()) road_.reset();
    steps_.log();
    if (options().decompose) decompose(monitor);
    const Monitor::Scope scope(monitor, steps_);
    if (!road_) road_.emplace(form(), context(), kept_);
    const Point from = start != nullptr ? steps_.transform(*start) : Point{};
    road_->solve(start != nullptr ? &from : nullptr, monitor, !steps_.has_fallback());
    if (steps_.has_fallback() && needs_another_run(monitor)) {
      road_.reset();
      steps_.fall_back();
      road_.emplace(form(), context(), kept_).solve(nullptr, monitor);
    }

    if (curvature_->shift.size() > 0) allow_for_rounding(monitor);
    if (road_->found_vertex()) return;
    if (options().crossover && monitor.settle()) {
      road_->cross_over(steps_.transform(monitor.best_point()), monitor);
    } else if (monitor.settle() && form().cones.empty() && options().polish.value_or(false)) {
      road_->pipeline().polish(steps_.transform(monitor.best_point()), polish_budget, monitor);
    }
  }

  void decompose(Monitor& monitor) {
    if (!blocks_) {
      const ScopedTimer timer(context().statistics.setup_seconds);
      blocks_ = by_blocks::decompose(problem_, names_, context());
      if (blocks_->partition) problem_.qp.partition = &*blocks_->partition;
    }
    monitor.note(blocks_->note);
  }

  bool is_convex(Monitor& monitor) {
    if (!curvature_) curvature_ = curvature_of(problem_.qp.P, context());
    if (!curvature_->negative_at) return true;
    monitor.stop(Status::nonconvex,
                 fmt::format("P is not {} semidefinite: the objective curves the wrong way along a "
                             "direction that involves {}. Check the signs and the sense, or seek a "
                             "local optimum with a NonlinearProgram.",
                             sense() == Sense::maximize ? "negative" : "positive",
                             describe("variable", *curvature_->negative_at, names_.variables)));
    return false;
  }

  // A P that rounding has made indefinite is first solved as it stands.
  void allow_for_rounding(Monitor& monitor) {
    const bool stuck =
        !shifted_ && !monitor.best().optimal() && !monitor.has_ray() && monitor.resume();
    if (stuck) {
      add_to_diagonal(problem_.qp.P, curvature_->shift);
      shifted_ = true;
      reload(true);
      road_->solve(nullptr, monitor);
    }
    monitor.note(fmt::format(
        "P is semidefinite only up to the rounding of its entries, and was taken to be convex: a "
        "change of at most {:.1e} in its diagonal makes it so{}.",
        curvature_->shift.maxCoeff(), shifted_ ? ", and this is the answer with that change" : ""));
  }

  void require_convex_constraints() {
    for (Index k = 0; k < std::ssize(problem_.quadratic_constraints); ++k) {
      QuadraticConstraint& constraint = problem_.quadratic_constraints[k];
      Context unlimited({.threads = context().threads()});
      const auto [negative_at, shift] = curvature_of(constraint.P, unlimited);
      if (negative_at) refuse_nonconvex(constraint, k);
      if (shift.size() == 0) continue;
      add_to_diagonal(constraint.P, shift);
      constraint_notes_ = fmt::format(
          "The P of {} is semidefinite only up to the rounding of its entries; at most {:.1e} was "
          "added to its diagonal.",
          describe(constraint, k), shift.maxCoeff());
    }
  }

  void apply(const Update& update) override {
    if (takes_cones_) {
      require_only(update, {"P", "q", "r", "A", "l", "u", "lb", "ub", "G", "h"}, "a cone program");
    } else {
      require_only(update, {"P", "q", "r", "A", "l", "u", "lb", "ub"}, "a quadratic program");
    }
    const bool was_turned = !problem_.turns.empty();
    problem_.update(update, sense(), storage_);
    if (update.P) {
      curvature_.reset();
      shifted_ = false;
    }
    if (blocks_ && (update.P || update.A)) discard_method();  // the blocks may have changed
    if (std::ssize(own_names_.rows) != problem_.qp.l.size()) own_names_.rows.clear();
    reload(update.P || update.A || update.G ||
           (update.h && (was_turned || !problem_.turns.empty())));
  }

  void reload(bool matrices) {
    verifier_->reload(matrices);
    matrices = steps_.reload(matrices);
    if (road_) road_->reload(matrices);
  }

  void discard_method() override {
    road_.reset();
    problem_.qp.partition = nullptr;
    blocks_.reset();
  }

  ConvexProgram problem_;
  Storage storage_;
  Names own_names_;
  const Names& names_;
  bool takes_cones_;
  bool kept_;
  std::string constraint_notes_;
  std::optional<Curvature> curvature_;  // of P, once it is known
  bool shifted_ = false;
  LoweredProgram steps_{problem_, context()};
  std::optional<ConvexVerifier> verifier_;
  std::optional<by_blocks::Decomposition> blocks_;
  std::optional<Road> road_;
};

}  // namespace
}  // namespace internal

Result solve(const QuadraticProgram& problem, const Options& options) {
  const internal::HugePageHeap heap(internal::working_bytes(problem));
  return internal::ConvexSession(problem, options, false).solve();
}

Result solve(const ConeProgram& problem, const Options& options) {
  const internal::HugePageHeap heap(internal::working_bytes(problem));
  return internal::ConvexSession(problem, options, false).solve();
}

Solver::Solver(const QuadraticProgram& problem, const Options& options)
    : session_(std::make_unique<internal::ConvexSession>(problem, options, true)) {}

Solver::Solver(const ConeProgram& problem, const Options& options)
    : session_(std::make_unique<internal::ConvexSession>(problem, options, true)) {}

}  // namespace saddle
