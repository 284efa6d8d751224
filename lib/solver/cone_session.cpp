#include <algorithm>
#include <array>

#include "admm/conic/cone_admm.hpp"
#include "core/validation.hpp"
#include "interior_point/conic/cone_interior_point.hpp"
#include "optimality/cone_verifier.hpp"
#include "solver/conic/lowering.hpp"
#include "solver/quadratic_methods.hpp"
#include "solver/session.hpp"

namespace saddle {
namespace internal {
namespace {

class ConeSession final : public Session {
 public:
  ConeSession(const ConeProgram& problem, const Options& options)
      : Session(options, problem.sense),
        problem_(standard_form(problem)),
        storage_(problem.P_storage),
        names_(problem.names),
        verifier_(std::in_place, problem_, context()),
        lowering_(problem_) {
    finish_setup();
  }

 private:
  [[nodiscard]] bool is_quadratic() const { return lowering_.form().cones.empty(); }

  [[nodiscard]] Method select(Method requested) const override {
    if (is_quadratic()) return select_quadratic_method(requested, lowering_.form().qp);
    if (requested == Method::automatic) return Method::interior_point;
    constexpr std::array able{Method::interior_point, Method::admm};
    if (std::ranges::find(able, requested) == able.end())
      refuse_method(requested, "a cone program", able);
    return requested;
  }

  Verifier& verifier() override { return *verifier_; }

  std::unique_ptr<ConeMethod> make_method(Method method, const ConicForm& form) {
    if (is_quadratic()) return make_quadratic_method(method, form.qp, context());
    if (method == Method::admm) return make_cone_admm(form, context());
    return make_cone_interior_point(form, context());
  }

  void run(const Point* start, Monitor& monitor) override {
    if (report_crossed_bounds(problem_.qp, names_, monitor)) return;
    if (!known_convex_ && report_nonconvexity(problem_.qp, names_, sense(), context(), monitor))
      return;
    known_convex_ = true;

    if (method_ && pending_) method_->reload(*pending_ == Change::matrices);
    pending_.reset();
    if (!method_) method_ = make_method(context().choices.method, lowering_.form());
    const Monitor::Scope lowered(monitor, lowering_);
    const Point from = start != nullptr ? lowering_.transform(*start) : Point{};
    method_->run(start != nullptr ? &from : nullptr, monitor);
    if (monitor.ray_needs_feasible_point()) seek_feasible_point(monitor);
  }

  void seek_feasible_point(Monitor& monitor) {
    monitor.seek_feasibility();
    ConicForm constraints = lowering_.form();
    constraints.qp.P.setZero();
    constraints.qp.q.setZero();
    make_method(Method::interior_point, constraints)->run(nullptr, monitor);
  }

  void apply(const Update& update) override {
    require_only(update, {"P", "q", "r", "A", "l", "u", "lb", "ub", "G", "h"}, "a cone program");
    const Index rows = problem_.G.rows();
    SparseMatrix G;
    if (update.G) G = checked_matrix(*update.G, rows, problem_.G.cols(), "G");
    Vector h = update.h ? checked_vector(*update.h, rows, "h") : problem_.h;
    const Change linear = apply_update(update, sense(), storage_, problem_.qp);
    if (update.G) problem_.G.swap(G);
    problem_.h.swap(h);

    const Change change = lowering_.reload();
    pending_ = std::max(change, pending_.value_or(change));
    if (update.P) known_convex_ = false;
    if (change == Change::structure) discard_method();
    if (linear != Change::structure) return;
    verifier_.emplace(problem_, context());
    if (std::ssize(names_.rows) != problem_.qp.l.size()) names_.rows.clear();
  }

  void discard_method() override { method_.reset(); }

  CheckedConeProgram problem_;
  Storage storage_;
  Names names_;
  std::optional<ConeVerifier> verifier_;
  Lowering lowering_;
  std::unique_ptr<ConeMethod> method_;
  std::optional<Change> pending_;  // what the method has yet to take in
  bool known_convex_ = false;
};

}  // namespace
}  // namespace internal

Result solve(const ConeProgram& problem, const Options& options) {
  return internal::ConeSession(problem, options).solve();
}

Solver::Solver(const ConeProgram& problem, const Options& options)
    : session_(std::make_unique<internal::ConeSession>(problem, options)) {}

}  // namespace saddle
