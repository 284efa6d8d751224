#include "interior_point/conic/cone_interior_point.hpp"

#include <algorithm>
#include <cmath>

#include "core/packing.hpp"
#include "core/tune.hpp"
#include "interior_point/conic/embedding.hpp"
#include "linalg/blas_threads.hpp"
#include "linalg/csc.hpp"
#include "presolve/cone_scaling.hpp"
#include "presolve/slack_elimination.hpp"

namespace saddle::internal {
namespace conic {
namespace {

constexpr int iteration_allowance = 400;

// A warm start that takes longer than this is worse than a cold one.
constexpr int most_warm_iterations = 50;

// A path ends when so many steps in a row have not halved μ.
#define conic_patience TUNE(PAT, 25)

// Or when μ is this share of its first value: the iterates are then rounding error.
constexpr double least_barrier = 1e-24;

double power_of_two(double value) {
  return value > 0 ? std::exp2(std::round(std::log2(value))) : 1;
}

// Equilibrates, and then brings the right-hand sides and the costs near 1, where the path starts.
Scaling balanced_scaling(const ConicForm& form) {
  const QuadraticProgram& qp = form.qp;
  Scaling scaling = equilibrate(form, TUNE(EP, 6));
  // Only what the origin violates says how large x must be.
  const auto demand = [](const Vector& lower, const Vector& upper) {
    return lower.cwiseMax(-upper).cwiseMax(0).eval();
  };
  Vector rows = demand(qp.l, qp.u);
  rows.tail(rows.size() - form.linear_rows) = qp.l.tail(rows.size() - form.linear_rows).cwiseAbs();
  const double length =
      power_of_two(std::pow(std::max(max_norm(rows.cwiseProduct(scaling.rows)),
                                     max_norm(demand(qp.lb, qp.ub).cwiseQuotient(scaling.columns))),
                            TUNE(BE, 1)) *
                   TUNE(BM, 1));
  scaling.columns *= length;
  scaling.rows /= length;
  const Vector curvature = qp.P.diagonal().cwiseProduct(scaling.columns.cwiseAbs2());
  const double mean_curvature = curvature.size() > 0 ? curvature.mean() : 0;
  scaling.cost =
      1 / length /
      power_of_two(
          std::pow(std::max(max_norm(qp.q.cwiseProduct(scaling.columns)), mean_curvature) / length,
                   TUNE(CE, 1)) *
          TUNE(CM, 1));
  return scaling;
}

// The problem as the embedding wants it, and the central path through it.
class CentralPath {
 public:
  CentralPath(const ConicForm& original, std::unique_ptr<SymmetricSystem>& storage,
              Context& context)
      : context_(context),
        slacks_(original),
        scaled_(slacks_.form().qp, balanced_scaling(slacks_.form())),
        form_(slacks_.form(), scaled_.problem()),
        embedding_(form_, storage, context) {}

  void reload_vectors() {
    slacks_.reload_vectors();
    scaled_.reload(false);
    form_.reload_vectors();
  }

  void run(const Point* start, Monitor& monitor) {
    const Monitor::Scope with_slacks(monitor, slacks_), unscaled(monitor, scaled_);
    if (start != nullptr) {
      scaled_.transform(slacks_.transform(*start), point_);
      embedding_.start_near(point_);
    } else {
      embedding_.start_cold();
    }
    embedding_.export_point(Claim::solution, point_);
    best_ = point_;
    best_error_ = infinity;
    monitor.guard(
        [&] { follow(monitor, start != nullptr ? most_warm_iterations : iteration_allowance); });
    if (monitor.status() != Status::optimal) monitor.offer(best_);
  }

 private:
  void follow(Monitor& monitor, int most_iterations) {
    const Progress& progress = embedding_.progress();
    double milestone = progress.barrier, length = 0;
    bool centered = false;
    for (int count = 0, idle = 0;
         !settle(monitor) && count < most_iterations && idle < conic_patience; ++count) {
      if (progress.barrier < least_barrier || !monitor.proceed(report(length))) return;
      centered = !centered && lacks_only_centrality(monitor);
      length = centered ? embedding_.recenter() : embedding_.advance();
      if (length == 0) return;
      idle = progress.barrier < milestone / 2 ? 0 : idle + 1;
      if (idle == 0) milestone = progress.barrier;
    }
  }

  // Offers whatever the iterate may prove. Only the gap is known here in the caller's terms, so it
  // alone decides when a solution is worth checking.
  bool settle(Monitor& monitor) {
    const Progress& progress = embedding_.progress();
    const auto as = [&](Claim claim) -> const Point& {
      embedding_.export_point(claim, point_);
      return point_;
    };
    if (progress.infeasibility < proof_tolerance &&
        monitor.offer_infeasibility(as(Claim::infeasibility)))
      return true;
    if (progress.unboundedness < proof_tolerance && monitor.offer_ray(as(Claim::ray))) return true;
    offered_ = gap() <= context_.tolerance().allowed(std::abs(objective()));
    if (offered_ && monitor.offer(as(Claim::solution))) return true;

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
           monitor.last().residuals.dual > TUNE(CEN, 100) * embedding_.progress().dual_residual;
  }

  [[nodiscard]] double objective() const {
    return (embedding_.progress().primal_objective + form_.qp.r) / scaled_.scaling().cost;
  }

  [[nodiscard]] double gap() const {
    const Progress& progress = embedding_.progress();
    return std::max(std::abs(progress.primal_objective - progress.dual_objective),
                    TUNE(GC, 0.1) * progress.complementarity) /
           scaled_.scaling().cost;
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
  SlackElimination slacks_;
  ScaledProgram scaled_;
  SlackForm form_;
  Embedding embedding_;
  Point point_;
  Point best_;
  double best_error_ = infinity;
  bool offered_ = false;
};

class ConeInteriorPoint final : public ConeMethod {
 public:
  ConeInteriorPoint(const ConicForm& form, Context& context) : form_(form), context_(context) {}

  void run(const Point* start, Monitor& monitor) override {
    const SerialBlas serial;
    if (!path_) prepare();
    monitor.allow_iterations(iteration_allowance);
    if (start != nullptr) path_->run(start, monitor);
    if (!monitor.finished()) path_->run(nullptr, monitor);
  }

  // New matrices are scaled and assembled afresh, but `system_` keeps its analysis.
  void reload(bool matrices) override {
    if (matrices) path_.reset();
    if (path_) path_->reload_vectors();
  }

 private:
  void prepare() {
    double bytes = 0;
    for (const Cone& cone : form_.cones) {
      if (cone.kind == ConeKind::semidefinite)
        bytes += SemidefiniteGroup::bytes(triangle_order(cone.size));
    }
    context_.require_memory(bytes, "the scaling of the semidefinite cones");
    Statistics& statistics = context_.statistics;
    const double analysis = statistics.analysis_seconds;
    const ScopedTimer timer(statistics.setup_seconds);
    path_ = std::make_unique<CentralPath>(form_, system_, context_);
    statistics.setup_seconds -= statistics.analysis_seconds - analysis;
  }

  const ConicForm& form_;
  Context& context_;
  std::unique_ptr<SymmetricSystem> system_;
  std::unique_ptr<CentralPath> path_;
};

}  // namespace
}  // namespace conic

std::unique_ptr<ConeMethod> make_cone_interior_point(const ConicForm& form, Context& context) {
  return std::make_unique<conic::ConeInteriorPoint>(form, context);
}

}  // namespace saddle::internal
