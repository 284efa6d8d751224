// An LP or QP across a team. It takes the usual road, on which each member carries its own share.
#include "solver/blocks/team_session.hpp"

#include "kkt/convexity.hpp"
#include "optimality/convex/verifier.hpp"
#include "solver/blocks/decomposition.hpp"
#include "solver/blocks/lockstep.hpp"
#include "solver/blocks/share_presolve.hpp"
#include "solver/convex/road.hpp"
#include "solver/session.hpp"

namespace saddle::internal::by_blocks {
namespace {

class TeamSession final : public Session {
 public:
  /// The share and the team outlive it.
  TeamSession(const QuadraticProgram& share, Index variables, Index rows, const Options& options,
              Team& team)
      : Session(options, share.sense), problem_(share), names_(share.names) {
    ConicForm& qp = problem_.qp;
    if (variables < 0 || variables > qp.q.size() || rows < 0 || rows > qp.l.size()) {
      refuse("{} variables and {} rows are to link the ranks, but rank {} has {} and {}", variables,
             rows, team.rank(), qp.q.size(), qp.l.size());
    }
    if (options.polish.value_or(false)) refuse("polish does not work across ranks; leave it out");
    require_separable_curvature(variables);
    partition_ = partition_of_share(qp, variables, rows, team);
    qp.partition = &partition_;
    context().choose(select(options.method));
    require_agreement();
    adopt_leaders_links();
    verifier_.emplace(problem_, context());
    finish_setup();
  }

 private:
  void require_separable_curvature(Index links) const {
    for (Index j = 0; j < links; ++j) {
      for (SparseMatrix::InnerIterator it(problem_.qp.P, j); it; ++it) {
        if (it.row() < links) continue;
        refuse(
            "P joins variable {}, of one rank, to the linking variable {}; let both link, or give "
            "the rank a copy and a row that equates it",
            it.row(), j);
      }
    }
  }

  void require_agreement() {
    const auto agree = [&](auto own, std::string_view what) {
      const auto value = static_cast<double>(own);
      const double largest = partition_.max(value);
      if (largest != partition_.min(value))
        refuse("the ranks differ in {}; give all the same", what);
    };
    agree(partition_.shared_variables(), "the number of linking variables");
    agree(partition_.shared_rows(), "the number of linking rows");
    agree(static_cast<int>(sense()), "the objective's sense");
    agree(static_cast<int>(context().choices.method), "the method");
    agree(context().choices.abs_tol, "abs_tol");
    agree(context().choices.rel_tol, "rel_tol");
    agree(options().max_iterations.value_or(-1), "max_iterations");
    agree(options().presolve, "presolve");
    agree(options().admm.initial_penalty.value_or(0), "admm.initial_penalty");
    agree(options().admm.adaptive_penalty, "admm.adaptive_penalty");
    agree(options().admm.acceleration_memory, "admm.acceleration_memory");
    agree(options().admm.relaxation.value_or(0), "admm.relaxation");
    const Point& start = options().start;
    agree(start.x.size() + start.y.size() + start.z.size() > 0, "whether they have a start");
  }

  void adopt_leaders_links() {
    ConicForm& qp = problem_.qp;
    for (Vector* v : {&qp.q, &qp.lb, &qp.ub}) partition_.take_leaders(partition_.of_variables(*v));
    for (Vector* v : {&qp.l, &qp.u}) partition_.take_leaders(partition_.of_rows(*v));
    const Index variable = partition_.first_own_variable(), row = partition_.first_own_row();
    qp.P.prune([&](Index /*k*/, Index j, double /*value*/) { return j >= variable; });
    qp.A.prune([&](Index i, Index j, double /*value*/) { return i >= row || j >= variable; });
    problem_.constant = partition_.sum(problem_.constant);
  }

  [[nodiscard]] Method select(Method requested) const override {
    if (options().crossover) refuse("crossover needs the whole problem on one rank");
    if (requested == Method::admm) return requested;
    if (requested == Method::pdhg && partition_.shared_variables() == 0) return requested;
    if (requested == Method::pdhg) refuse("pdhg works across ranks that are linked by rows alone");
    if (requested == Method::automatic || requested == Method::interior_point)
      return Method::interior_point;
    refuse_method(requested, "a problem across ranks",
                  {Method::interior_point, Method::admm, Method::pdhg});
  }

  Verifier& verifier() override { return *verifier_; }

  void run(const Point* start, Monitor& monitor) override {
    partition_.team().jointly([&] {
      if (has_crossed_bounds(monitor) || !is_convex(monitor)) return;
      if (partition_.shared() && options().presolve && start == nullptr) solve_presolved(monitor);
      Road(problem_.qp, context(), false).solve(start, monitor);
    });
  }

  bool has_crossed_bounds(Monitor& monitor) {
    const bool here = report_crossed_bounds(problem_.qp, names_, monitor);
    const double rank = partition_.max(here ? partition_.team().rank() : -1);
    if (rank >= 0 && !here) {
      monitor.declare_contradiction(
          fmt::format("On rank {}, a lower bound is above its upper bound.", rank));
    }
    return rank >= 0;
  }

  bool is_convex(Monitor& monitor) {
    const bool curves_down = curvature_of(problem_.qp.P, context()).negative_at.has_value();
    const double rank = partition_.max(curves_down ? partition_.team().rank() : -1);
    if (rank >= 0) {
      monitor.stop(
          Status::nonconvex,
          fmt::format(
              "The objective of rank {} curves the wrong way. Check the signs of P, and the sense.",
              rank));
    }
    return rank < 0;
  }

  void solve_presolved(Monitor& monitor) {
    const Clock::time_point begun = Clock::now();
    SharePresolve presolved(problem_.qp, context());
    context().statistics.setup_seconds += seconds_since(begun);
    const Monitor::Scope scope(monitor, presolved);
    Pipeline(presolved.reduced(), context().choices.method, context()).run(nullptr, monitor);
  }

  void apply(const Update& update) override { require_only(update, {}, "a problem across ranks"); }
  void discard_method() override {}

  ConvexProgram problem_;
  const Names& names_;
  Partition partition_;
  std::optional<ConvexVerifier> verifier_;
};

}  // namespace

Result solve_in_team(const QuadraticProgram& share, Index linking_variables, Index linking_rows,
                     const Options& options, Team& team) {
  Lockstep lockstep(team, options);
  Result result;
  lockstep.jointly([&] {
    result =
        TeamSession(share, linking_variables, linking_rows, lockstep.options(), lockstep).solve();
  });
  if (result.status == Status::cancelled && lockstep.timed_out()) {
    result.status = Status::time_limit;
    result.message = "A rank reached its time limit; this is the best point seen.";
  }
  return result;
}

}  // namespace saddle::internal::by_blocks
