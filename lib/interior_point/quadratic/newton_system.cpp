#include "interior_point/quadratic/newton_system.hpp"

#include <algorithm>
#include <cmath>

#include "linalg/csc.hpp"
#include "core/tune.hpp"
#include <cstdio>

namespace saddle::internal::quadratic {
namespace {

// On the diagonal it pins a fixed variable, or a free row's multiplier, without a special pattern.
constexpr double immovable = 1e40;

}  // namespace

NewtonSystem::NewtonSystem(const QuadraticProgram& problem, const Bounds& bounds, Context& context)
    : inverse_s(bounds.count()),
      inverse_z(bounds.count()),
      problem_(problem),
      bounds_(bounds),
      kkt_(problem.P, problem.A, context, bounds.count() > 0 ? many_factorizations : 1),
      refiner_(kkt_.size(), TUNE(KMAX, 8)),
      w_(bounds.count()),
      g_(bounds.count()),
      diagonal_(kkt_.size()),
      right_(kkt_.size()),
      weights_(kkt_.size()),
      error_(kkt_.size()) {}

void NewtonSystem::reload_matrices() {
  kkt_.set_hessian(problem_.P);
  kkt_.set_jacobian(problem_.A);
}

void NewtonSystem::reset_regularization(const Iterate& iterate, double strength) {
  const Index n = iterate.variables;
  const double primal = 1 + iterate.x().norm() / std::sqrt(n + 1.0);
  const double dual = 1 + std::sqrt((iterate.y().squaredNorm() + iterate.z.matrix().squaredNorm()) / (n + 1.0));
  primal_unit_ = std::pow(primal / dual, TUNE(UNIT, 1));
  primal_regularization_ = strength * TUNE(RHO, 1e-10) / primal_unit_;
  dual_regularization_ = strength * TUNE(DELTA, 1e-10) * primal_unit_;
  refine_every_solve_ = false;
}

void NewtonSystem::factor_unweighted() {
  const Index n = problem_.q.size();
  diagonal_.head(n).setConstant(TUNE(FREEW, 1));
  diagonal_.tail(problem_.l.size()).setZero();
  for (const int i : bounds_.index) diagonal_[i] = 1;
  primal_regularization_ = dual_regularization_ = TUNE(REG0, 1e-8);
  factor_diagonal();
}

void NewtonSystem::factor(const Iterate& iterate, const Evaluation& at) {
  inverse_s = iterate.s.inverse();
  inverse_z = iterate.z.inverse();
  w_ = iterate.z * inverse_s;
  diagonal_.setZero();
  for (Index k = 0; k < bounds_.count(); ++k) diagonal_[bounds_.index[k]] += w_[k];
  factor_diagonal();
  set_accuracy(iterate, at);
}

void NewtonSystem::factor_diagonal() {
  auto primal = diagonal_.head(problem_.q.size());
  auto dual = diagonal_.tail(problem_.l.size());
  dual = dual.cwiseMax(1 / immovable).cwiseInverse();
  for (const int j : bounds_.fixed_variables) primal[j] = immovable;
  for (const int i : bounds_.equality_rows) dual[i] = 0;
  kkt_.set_diagonals(primal, dual);
  // In exact arithmetic no pivot is smaller than its regularization.
  const double least = std::min(primal_regularization_, dual_regularization_);
  const PivotCounts counts = kkt_.factor({primal_regularization_, dual_regularization_, {.threshold = least / 2, .replacement = TUNE(REPL, 1e-6)}});
  if (TUNE(DBG, 0)) std::printf("      rho %.1e delta %.1e replaced %ld\n", primal_regularization_, dual_regularization_, counts.replaced);
}

// An inexact Newton step: its error may be a share of the residual that it removes, and need never
// be less than a share of what the tolerances allow, in the residual itself and in the gap.
void NewtonSystem::set_accuracy(const Iterate& iterate, const Evaluation& at) {
  const Index n = problem_.q.size();
  const Index m = problem_.l.size();
  const double gap = std::max(at.allowed_gap, (iterate.s * iterate.z).sum());
  const auto set = [&](Index first, Index count, double excess) {
    const auto allowed = at.allowed.segment(first, count);
    const double gap_share = gap / (1e-300 + allowed.dot(iterate.xy.segment(first, count).cwiseAbs()));
    const double goal = std::max(TUNE(ETA, 0.1) * excess, std::min(TUNE(FLOOR, 0.01), TUNE(GFLOOR, 0.1) * gap_share));
    weights_.segment(first, count) = (std::max(goal, TUNE(HFLOOR, 1e-8)) * allowed).cwiseInverse();
  };
  set(0, n, at.excess.dual);
  set(n, m, at.excess.primal);
}

void NewtonSystem::reduce(const Evaluation& at, const Array& change) {
  const Index m = problem_.l.size();
  g_ = change * inverse_z - at.slack;
  right_.setZero();
  for (Index k = 0; k < bounds_.count(); ++k) {
    right_[bounds_.index[k]] += bounds_.side[k] * w_[k] * g_[k];
  }
  right_.tail(m).array() *= diagonal_.tail(m).array();
  right_ -= at.linear;
}

void NewtonSystem::expand(const Evaluation& at, Iterate& direction) {
  const auto recover = [&](Index k, double dv) {
    const double inward = bounds_.side[k] * dv;
    direction.s[k] = inward + at.slack[k];
    direction.z[k] = w_[k] * (g_[k] - inward);
  };
  for (Index k = 0; k < bounds_.on_variables; ++k) recover(k, direction.xy[bounds_.index[k]]);
  for (Index k = bounds_.on_variables; k < bounds_.count(); ++k) {
    const int i = bounds_.index[k];
    recover(k, right_[i] + diagonal_[i] * direction.xy[i]);
  }
}

void NewtonSystem::solve(const Evaluation& at, const Array& change, Iterate& direction) {
  reduce(at, change);
  kkt_.solve(right_, direction.xy, {.max_steps = 0});
  if (refine_every_solve_) refiner_.refine(kkt_, right_, direction.xy, weights_);
  expand(at, direction);
}

bool NewtonSystem::certify(const Evaluation& at, const Array& change, Iterate& direction) {
  const Index n = problem_.q.size();
  const Index m = problem_.l.size();
  reduce(at, change);
  if (refine_every_solve_) kkt_.solve(right_, direction.xy, {.max_steps = 0});

  // The error of the bare solve is the regularization's bias, plus rounding noise.
  kkt_.multiply(direction.xy, error_);
  error_ = right_ - error_;
  const double bare = max_norm(error_.array() *= weights_.array());
  if (bare <= 1) {
    if (refine_every_solve_) expand(at, direction);
    refine_every_solve_ = false;
    return true;
  }
  const auto bias = weights_.cwiseProduct(direction.xy);
  error_.head(n) -= primal_regularization_ * bias.head(n);
  error_.tail(m) += dual_regularization_ * bias.tail(m);
  const double noise = max_norm(error_);
  error_ = bias;
  const double primal_bias = primal_regularization_ * max_norm(error_.head(n));
  const double dual_bias = dual_regularization_ * max_norm(error_.tail(m));

  const Vector before = direction.xy;
  const double refined = refiner_.refine(kkt_, right_, direction.xy, weights_);
  expand(at, direction);
  const double moved = (direction.xy - before).norm() / before.norm();
  refine_every_solve_ = moved > TUNE(MOVED, 0.01);
  if (TUNE(DBG, 0)) std::printf("      bare %.1e noise %.1e bias %.1e %.1e refined %.1e moved %.1e\n", bare, noise, primal_bias, dual_bias, refined, moved);

  const auto adapt = [&](double& regularization, double own_bias, double unit) {
    if (own_bias > 1 && own_bias > TUNE(BN, 1) * noise) {
      regularization = std::max(regularization / std::min(TUNE(DOWN, 30), 10 * own_bias), TUNE(RMIN, 1e-20) * unit);
    } else if (!(refined <= TUNE(UPAT, 1)) && !(own_bias > TUNE(NB, 0.1) * noise)) {
      regularization = std::min(regularization * TUNE(UP, 30), TUNE(RMAX, 1e-5) * unit);
    }
  };
  adapt(primal_regularization_, primal_bias, 1 / primal_unit_);
  adapt(dual_regularization_, dual_bias, primal_unit_);
  return refined <= TUNE(FAIL, 100) || noise < std::max(primal_bias, dual_bias);
}

}  // namespace saddle::internal::quadratic
