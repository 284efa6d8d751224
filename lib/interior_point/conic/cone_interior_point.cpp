#include "interior_point/conic/cone_interior_point.hpp"

#include <algorithm>
#include <cmath>

#include "core/packing.hpp"
#include "core/stall.hpp"
#include "interior_point/conic/embedding.hpp"
#include "linalg/blas_threads.hpp"
#include "linalg/csc.hpp"

namespace saddle::internal {
namespace conic {
namespace {

constexpr int iteration_allowance = 500;

// A warm start that takes longer than this is worse than a cold one.
constexpr int most_warm_iterations = 50;

// A path ends when so many steps in a row have not halved μ and the residuals together,
constexpr int most_idle_steps = 20;

// or when μ is this small: the iterates are then rounding error.
constexpr double least_barrier = 1e-24;

// The next is tried when a path ends without a verdict. On an ill-posed problem, how far a path
// gets before rounding stops it depends on where it starts; a singular one may need the caution.
constexpr Approach approaches[] = {
    {.hkm = true}, {.slack = 4, .multiplier = 0.1}, {.cautious = true}};

// Centering converges quadratically, but from afar. Up to this size its steps take microseconds.
constexpr int polishing_steps = 3;
constexpr Index most_rows_polished_unasked = 300;

// A dual residual this many times the embedding's own comes from something else.
constexpr double unexplained_ratio = 100;

// Within this factor of the gap's tolerance, a dual residual that is this much farther from its own
// gets steps to itself, up to so many. By the time that μ had taken it there, rounding might not.
constexpr double endgame_gap = 100;
constexpr double lagging_ratio = 3;
constexpr int most_residual_steps = 3;

// The problem as the embedding wants it, and the central path through it.
class CentralPath {
 public:
  CentralPath(const ScaledProgram& program, std::unique_ptr<SymmetricSystem>& storage,
              Context& context)
      : context_(context),
        program_(program),
        form_(program.form()),
        embedding_(form_, storage, context) {}

  void reload_vectors() { form_.reload_vectors(); }

  const Point& as(Claim claim) {
    embedding_.export_point(claim, point_);
    return point_;
  }

  void run(const Point* start, const Approach& approach, Monitor& monitor) {
    start != nullptr ? embedding_.start_near(*start) : embedding_.start_cold(approach);
    best_ = as(Claim::solution);
    best_error_ = infinity;
    monitor.guard(
        [&] { follow(monitor, start != nullptr ? most_warm_iterations : iteration_allowance); });
    if (monitor.status() != Status::optimal) {
      monitor.offer(best_);
    } else if (context_.options().polish.value_or(form_.rows() <= most_rows_polished_unasked)) {
      monitor.guard([&] { polish(monitor); });
    }
  }

 private:
  void follow(Monitor& monitor, int most_iterations) {
    const Progress& progress = embedding_.progress();
    StallWatch watch(most_idle_steps);
    double length = 0;
    double dual_before_centering = infinity;
    bool centered = false, centering_helps = true;
    int residual_steps = 0;
    for (int count = 0; !settle(monitor) && count < most_iterations; ++count) {
      watch.record(
          {progress.barrier + progress.tau * (progress.primal_residual + progress.dual_residual)});
      if (watch.stalled()) return;
      if (progress.barrier < least_barrier || !monitor.proceed(report(length))) return;
      if (centered && monitor.last().residuals.dual > dual_before_centering / 2)
        centering_helps = false;
      dual_before_centering = monitor.last().residuals.dual;
      const bool lags = dual_lags_ && residual_steps++ < most_residual_steps;
      centered = !lags && !centered && centering_helps && lacks_only_centrality(monitor);
      length = lags       ? embedding_.remove_residuals()
               : centered ? embedding_.recenter()
                          : embedding_.advance();
      if (length == 0) return;
    }
  }

  // On a curved boundary, an optimal iterate may still be √μ from the solution. The central path is
  // within μ of it, where the solution is strictly complementary.
  void polish(Monitor& monitor) {
    for (int count = 0; count < polishing_steps && embedding_.recenter() > 0; ++count) {
      if (!monitor.offer(as(Claim::solution)) || !monitor.last().optimal()) return;
    }
  }

  // Offers whatever the iterate may prove. Only the gap is known here in the caller's terms, so it
  // alone decides when a solution is worth checking.
  bool settle(Monitor& monitor) {
    const Progress& progress = embedding_.progress();
    if (progress.infeasibility < certificate_tolerance &&
        monitor.offer_infeasibility(as(Claim::infeasibility)))
      return true;
    if (progress.unboundedness < certificate_tolerance && monitor.offer_ray(as(Claim::ray)))
      return true;
    const double unit = std::min(1.0, 1 / program_.factors().cost);
    const double excess = gap() / Yardstick{.terms = std::abs(objective()), .unit = unit}.allowed(
                                      context_.tolerance());
    const double lagging = lagging_ratio * std::max(excess, 1 / lagging_ratio);
    const bool may_lag = excess <= endgame_gap && dual_excess_bound() > lagging;
    offered_ = excess <= 1 || gap() == 0;
    if ((offered_ || may_lag) && monitor.offer(as(Claim::solution))) return true;
    dual_lags_ = may_lag && monitor.last().aims.dual > lagging;

    const Residuals errors = report(0).residuals;
    const double error = std::max({errors.primal, errors.dual, errors.gap});
    if (error < best_error_) embedding_.export_point(Claim::solution, best_);
    best_error_ = std::min(best_error_, error);
    if (monitor.wants_point()) as(Claim::solution);
    return false;
  }

  // Off the central path, x and z are each √μ from where the other implies. That shows in the
  // multiplier of a quadratic constraint, which keeps but one number of its cone's z.
  [[nodiscard]] bool lacks_only_centrality(const Monitor& monitor) const {
    return offered_ && monitor.last().feasible &&
           monitor.last().residuals.dual > unexplained_ratio * embedding_.progress().dual_residual;
  }

  // At least the dual residual over its tolerance, in the caller's units. A semidefinite cone makes
  // an offer too dear to settle the doubt.
  [[nodiscard]] double dual_excess_bound() const {
    const ScaleFactors& factors = program_.factors();
    if (factors.columns.size() == 0 ||
        std::ranges::count(form_.cones, ConeKind::semidefinite, &Cone::kind) > 0)
      return 0;
    return embedding_.progress().dual_residual /
           (factors.cost * factors.columns.minCoeff() * context_.tolerance().absolute);
  }

  [[nodiscard]] double objective() const {
    return (embedding_.progress().primal_objective + form_.qp.r) / program_.factors().cost;
  }

  // The objectives can agree by chance, so the complementarity counts as a gap too.
  [[nodiscard]] double gap() const {
    const Progress& progress = embedding_.progress();
    return std::max(std::abs(progress.primal_objective - progress.dual_objective),
                    progress.complementarity) /
           program_.factors().cost;
  }

  [[nodiscard]] Iteration report(double length) const {
    const Progress& progress = embedding_.progress();
    return {.objective = objective(),
            .residuals = {progress.primal_residual, progress.dual_residual,
                          gap() / (1 + std::abs(objective()))},
            .step = length,
            .barrier = progress.barrier,
            .point = &point_};
  }

  Context& context_;
  const ScaledProgram& program_;
  SlackForm form_;
  Embedding embedding_;
  Point point_;
  Point best_;
  double best_error_ = infinity;
  bool offered_ = false;
  bool dual_lags_ = false;
};

class ConeInteriorPoint final : public ConvexMethod {
 public:
  ConeInteriorPoint(const ScaledProgram& program, Context& context)
      : program_(program), context_(context) {}

  void run(const Point* start, Monitor& monitor, int variant) override {
    const SerialBlas serial;
    if (!path_) prepare();
    monitor.allow_iterations(iteration_allowance);
    path_->run(start, approaches[variant], monitor);
  }

  [[nodiscard]] int variants() const override { return std::size(approaches); }
  [[nodiscard]] const Point* last_iterate() override {
    return path_ ? &path_->as(Claim::solution) : nullptr;
  }

  // New matrices are assembled afresh, but `system_` keeps its analysis.
  void reload(bool matrices) override {
    if (matrices) path_.reset();
    if (path_) path_->reload_vectors();
  }

 private:
  void prepare() {
    double bytes = 0;
    for (const Cone& cone : program_.form().cones) {
      if (cone.kind == ConeKind::semidefinite)
        bytes += SemidefiniteGroup::bytes(triangle_order(cone.size));
    }
    context_.require_memory(bytes, "the scaling of the semidefinite cones");
    Statistics& statistics = context_.statistics;
    const double analysis = statistics.analysis_seconds;
    const ScopedTimer timer(statistics.setup_seconds);
    path_ = std::make_unique<CentralPath>(program_, system_, context_);
    statistics.setup_seconds -= statistics.analysis_seconds - analysis;
  }

  const ScaledProgram& program_;
  Context& context_;
  std::unique_ptr<SymmetricSystem> system_;
  std::unique_ptr<CentralPath> path_;
};

}  // namespace
}  // namespace conic

std::unique_ptr<ConvexMethod> make_cone_interior_point(const ScaledProgram& program,
                                                       Context& context) {
  return std::make_unique<conic::ConeInteriorPoint>(program, context);
}

}  // namespace saddle::internal
