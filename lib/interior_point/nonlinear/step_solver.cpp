#include "interior_point/nonlinear/step_solver.hpp"

#include "linalg/csc.hpp"

namespace saddle::internal::barrier {
namespace {

// A step goes at most this share of the way to a bound, or 1 − μ if that is more.
constexpr double least_boundary_fraction = 0.99;
constexpr double greatest_boundary_fraction = 1 - 1e-8;

// Least-squares multipliers beyond this come from nearly dependent rows, and would mislead.
constexpr double largest_multiplier_estimate = 1e3;

// Rows give way by this times the complementarity times the change of their multipliers (Armand and
// Benoist, Math. Prog. 137, 2013). With no interior, those then grow as a root and not
// geometrically.
constexpr double stabilization = 1e-8;

// Newton's method corrects its own errors, so a step need not be exact; a predictor, even less.
constexpr Refinement step_refinement{.max_steps = 10, .relative = 1e-8};
constexpr Refinement rough_refinement{.max_steps = 0};

}  // namespace

StepSolver::StepSolver(BarrierProblem& problem, Context& context)
    : problem_(problem),
      n_(problem.n),
      m_(problem.m),
      kkt_(problem.evaluator.has_hessian() ? problem.evaluator.hessian_pattern()
                                           : SparseMatrix(n_, n_),
           problem.evaluator.jacobian_pattern(), context),
      diagonal_(n_ + m_),
      compliance_(m_),
      dual_diagonal_(m_),
      load_(n_ + m_),
      right_side_(n_ + m_),
      solution_(n_ + m_) {}

void StepSolver::prepare(const Options& options, bool stabilized) {
  stabilized_ = stabilized;
  kkt_.forget_history();
  if (!problem_.evaluator.has_hessian()) quasi_newton.emplace(problem_, options.descent.memory);
  target_.resize(std::ssize(problem_.bounds));
}

void StepSolver::set_barrier_diagonals(const Iterate& iterate) {
  pass::assign(threads(), diagonal_, NonconvexKkt::immovable * (1 - problem_.movable.array()));
  problem_.for_each_bound([&](Index k, const Bound& bound) {
    diagonal_[bound.entry] += iterate.z[k] / iterate.distance[k];
  });
  const auto stiffness = diagonal_.tail(m_).cwiseMax(1 / NonconvexKkt::immovable);
  pass::assign(threads(), compliance_, problem_.movable.tail(m_).cwiseQuotient(stiffness));
  pass::assign(threads(), dual_diagonal_, compliance_);
}

bool StepSolver::factor_matrix(const Iterate& iterate, const SparseMatrix* H, double least_shift) {
  low_rank_ = false;
  const auto x = iterate.v.head(n_);
  return kkt_.factor(
      {H, problem_.evaluator.jacobian(x), diagonal_.head(n_), dual_diagonal_, x, least_shift});
}

bool StepSolver::factor(const Iterate& iterate, double least_shift) {
  set_barrier_diagonals(iterate);
  const double give = stabilized_ ? stabilization * iterate.complementarity() : 0;
  pass::assign(threads(), dual_diagonal_,
               dual_diagonal_ + give * problem_.weights.cwiseAbs2().cwiseInverse());
  if (!quasi_newton) {
    const auto x = iterate.v.head(n_);
    const SparseMatrix& H = problem_.evaluator.hessian(x, problem_.scale, iterate.y);
    return factor_matrix(iterate, &H, least_shift);
  }
  diagonal_.head(n_).array() += quasi_newton->sigma();
  if (!factor_matrix(iterate, nullptr, least_shift)) return false;
  quasi_newton->prepare(kkt_);
  low_rank_ = true;
  return true;
}

bool StepSolver::factor_elastic(const Iterate& iterate, const Vector& give, double least_shift) {
  set_barrier_diagonals(iterate);
  dual_diagonal_ += give;
  const SparseMatrix* H =
      quasi_newton ? nullptr : &problem_.evaluator.hessian(iterate.v.head(n_), 0, iterate.y);
  return factor_matrix(iterate, H, least_shift);
}

void StepSolver::solve_reduced(const Vector& residual, const Refinement& refinement) {
  pass::assign(threads(), right_side_.head(n_),
               load_.head(n_).cwiseProduct(problem_.movable.head(n_)));
  pass::assign(threads(), right_side_.tail(m_),
               load_.tail(m_).cwiseProduct(compliance_) - residual);
  exact_ = kkt_.solve(right_side_, solution_, refinement) <= refinement.relative;
  if (low_rank_) quasi_newton->correct(solution_);
}

bool StepSolver::solve(const Iterate& iterate, double mu, const Vector& residual,
                       Direction& direction, const Direction* predictor) {
  pass::assign(threads(), load_, -iterate.gradient);
  problem_.for_each_bound([&](Index k, const Bound& bound) {
    target_[k] = mu;
    if (predictor != nullptr) {
      const double reach = predictor->primal_length * predictor->dual_length;
      target_[k] -= reach * bound.sign * predictor->v[bound.entry] * predictor->z[k];
    }
    load_[bound.entry] += bound.sign * (target_[k] / iterate.distance[k] - mu * bound.damping);
  });
  solve_reduced(residual, mu > 0 ? step_refinement : rough_refinement);
  if (!std::isfinite(pass::sum(threads(), solution_))) return false;
  complete(iterate, mu, direction);
  return true;
}

void StepSolver::complete(const Iterate& iterate, double mu, Direction& direction) const {
  direction.y.resize(m_);
  direction.v.resize(n_ + m_);
  direction.z.resize(target_.size());
  pass::assign(threads(), direction.y, solution_.tail(m_));
  pass::assign(threads(), direction.v.head(n_),
               solution_.head(n_).cwiseProduct(problem_.movable.head(n_)));
  pass::assign(threads(), direction.v.tail(m_),
               (load_.tail(m_) + direction.y).cwiseProduct(compliance_));

  // The largest shares of a distance, and of a multiplier, that a full step takes away.
  using Losses = std::pair<double, double>;
  const auto greater = [](Losses a, Losses b) {
    return Losses{std::max(a.first, b.first), std::max(a.second, b.second)};
  };
  const auto recover = [&](Index begin, Index end) {
    Losses losses;
    for (Index k = begin; k < end; ++k) {
      const Bound& bound = problem_.bounds[k];
      const double inverse = 1 / iterate.distance[k];
      const double gain = bound.sign * direction.v[bound.entry] * inverse;
      direction.z[k] = target_[k] * inverse - iterate.z[k] * (1 + gain);
      losses = greater(losses, {-gain, -direction.z[k] / iterate.z[k]});
    }
    return losses;
  };
  const auto [primal_loss, dual_loss] =
      parallel_reduce(threads(), target_.size(), pass::grain, recover, greater);
  const double fraction = std::clamp(1 - mu, least_boundary_fraction, greatest_boundary_fraction);
  direction.primal_length = fraction / std::max(primal_loss, fraction);
  direction.dual_length = fraction / std::max(dual_loss, fraction);
}

void StepSolver::estimate_multipliers(Iterate& iterate) {
  iterate.y.setZero();
  problem_.differentiate(iterate, problem_.scale);
  diagonal_ = 1 + NonconvexKkt::immovable * (1 - problem_.movable.array());
  compliance_ = problem_.movable.tail(m_).cwiseQuotient(problem_.weights.cwiseAbs2());
  dual_diagonal_ = compliance_;
  if (!factor_matrix(iterate, nullptr, 0)) return;
  problem_.dual_residual(iterate, load_);
  load_ = -load_;
  solve_reduced(iterate.y, rough_refinement);
  const auto y = solution_.tail(m_);
  if (!(y.array().abs() <= largest_multiplier_estimate * problem_.weights.array()).all()) return;
  iterate.y = y;
  problem_.differentiate(iterate, problem_.scale);
}

}  // namespace saddle::internal::barrier
