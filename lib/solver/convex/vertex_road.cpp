#include "solver/convex/vertex_road.hpp"

#include "core/basis_check.hpp"
#include "kkt/symmetric_system.hpp"
#include "presolve/scale_factors.hpp"
#include "solver/convex/methods.hpp"

namespace saddle::internal {
namespace {

// In modelled nanoseconds: an interior-point run below which there is little to gain, and a unit of
// the simplex method's work.
constexpr double least_cost_for_trial = 1e9;
constexpr double cost_of_simplex_work = 2;

// Of the interior-point method's cost. Most trials that would fail end much sooner.
constexpr double simplex_trial_share = 0.5;

// The simplex method takes about an iteration for each row, and even a cheap one this much work.
constexpr double least_work_per_row = 1e4;

}  // namespace

void VertexRoad::reload(bool matrices) {
  if (!simplex_) return;
  if (!matrices) return simplex_->reload_vectors();
  basis_of_old_matrix_ = simplex_->basis();
  simplex_.reset();
}

std::unique_ptr<simplex::Simplex> VertexRoad::new_simplex(const ConicForm& lp) {
  const ScopedTimer timer(context_.statistics.setup_seconds);
  return std::make_unique<simplex::Simplex>(lp, pivoting_factors(lp), context_);
}

// A start that is interrupted leaves no basis, so the method is kept only after it.
void VertexRoad::start_from(const Basis& basis) {
  auto method = simplex_ ? std::move(simplex_) : new_simplex(lp_);
  method->start_from(basis);
  simplex_ = std::move(method);
}

void VertexRoad::start_near(const Point& point, const Basis& guess) {
  auto method = simplex_ ? std::move(simplex_) : new_simplex(lp_);
  method->start_near(point, guess);
  simplex_ = std::move(method);
}

bool VertexRoad::solve_warm(const Point* start, Monitor& monitor) {
  const Options& options = context_.options();
  std::optional<Basis> old = std::exchange(basis_of_old_matrix_, std::nullopt);
  const bool continues = options.warm_start && (simplex_ || old);
  if (!options.start_basis.empty() && !(continues && options.start_basis == used_start_basis_)) {
    check_basis(options.start_basis, lp_.q.size(), lp_.l.size(), "start_basis");
    start_from(used_start_basis_ = options.start_basis);
  } else if (continues && !simplex_) {
    old->rows.resize(lp_.l.size(), BasisStatus::basic);
    start_from(*old);
  } else if (!continues) {
    if (start == nullptr) return false;
    start_near(*start, {});
  }
  found_ = simplex_->solve(monitor);
  return true;
}

void VertexRoad::solve_presolved(simplex::Simplex& presolved, Postsolve& way_back, Monitor& monitor,
                                 double budget) {
  {
    const Monitor::Scope scope(monitor, way_back);
    if (presolved.optimize(monitor, budget) != simplex::Outcome::optimal) {
      monitor.offer(presolved.point());
      return;
    }
  }
  const auto [point, guess] = way_back.restore_vertex(presolved.point(), presolved.basis());
  start_near(point, guess);
  found_ = simplex_->solve(monitor);
}

void VertexRoad::solve_cold(Postsolve* way_back, Monitor& monitor) {
  const auto solve_with = [&](std::unique_ptr<simplex::Simplex> method) {
    method->start_cold();
    simplex_ = std::move(method);
    found_ = simplex_->solve(monitor);
  };
  if (way_back != nullptr) {
    const auto presolved = new_simplex(way_back->reduced);
    presolved->start_cold();
    solve_presolved(*presolved, *way_back, monitor);
    if (!needs_another_run(monitor)) return;
    context_.log("Starting again, without presolve.");
  }
  solve_with(new_simplex(lp_));
  if (!needs_another_run(monitor)) return;
  context_.log("Starting again, with geometric scaling.");
  solve_with(
      std::make_unique<simplex::Simplex>(lp_, geometric_factors(lp_, unit_factors(lp_)), context_));
}

double VertexRoad::trial_budget(double factor_cost, const Postsolve* way_back) const {
  const auto rows = static_cast<double>((way_back != nullptr ? way_back->reduced : lp_).l.size());
  const double its_cost = many_factorizations * factor_cost;
  const double budget = simplex_trial_share * its_cost / cost_of_simplex_work;
  return its_cost < least_cost_for_trial || budget < least_work_per_row * rows ? 0 : budget;
}

void VertexRoad::try_simplex(double budget, Postsolve* way_back, Monitor& monitor) {
  const ConicForm& lp = way_back != nullptr ? way_back->reduced : lp_;
  context_.log("The factorizations would be costly, so the simplex method has a try first.");
  const auto method = new_simplex(lp);
  method->start_cold();
  if (way_back != nullptr) {
    solve_presolved(*method, *way_back, monitor, budget);
  } else if (method->optimize(monitor, budget) == simplex::Outcome::optimal) {
    found_ = method->solve(monitor);
  }
  if (needs_another_run(monitor)) {
    context_.log("Turning to the interior-point method.");
  } else {
    context_.choices.method = Method::simplex;
  }
}

void VertexRoad::cross_over(const Point& optimum, Postsolve* way_back, Monitor& monitor) {
  monitor.reopen();
  context_.log("Crossing over to a vertex.");
  if (way_back == nullptr) {
    start_near(optimum, {});
    found_ = simplex_->solve(monitor);
    return;
  }
  const auto presolved = new_simplex(way_back->reduced);
  presolved->start_near(optimum, {});
  solve_presolved(*presolved, *way_back, monitor);
}

void VertexRoad::offer_again(Monitor& monitor) {
  if (simplex_ && !found_) found_ = simplex_->offer(monitor);
}

}  // namespace saddle::internal
