// A step is sought as Δ = Δ′ + θ·iterate, with θ = Δτ/τ. The embedding is homogeneous, so Δ′ solves
// the plain Newton system for the share η + θ of the residuals and the target t − 2θ·follow, and
// the third equation becomes
//
//     θ·gap = r_dᵀΔx′ + r_pᵀΔz′ + leadᵀt + t_κ + η·gap.
//
// The usual solve for (q, b) gives terms of size 1/μ that must cancel. Here none exceeds the gap.
#include "interior_point/conic/embedding.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "cones/projection.hpp"
#include "interior_point/centrality.hpp"
#include "linalg/csc.hpp"

namespace saddle::internal::conic {
namespace {

// A warm start keeps this share of the given point; the rest is the cold start, which makes it
// interior (Skajaa, Andersen and Ye, "Warmstarting the homogeneous and self-dual interior point
// method", 2013).
constexpr double warm_share = 0.99;

// A step goes between these shares of the way to the boundary: the longer it can be, the closer.
constexpr double least_step_fraction = 0.9;
constexpr double most_step_fraction = 0.99;

// A step's equations must hold to this share of the residuals that it removes, or to rounding.
constexpr double step_error_share = 1e-2;
constexpr double least_step_error = 1e-14;

// With this many times that error, a step would add more to the residuals than it removes.
constexpr double spoiling_error = 100;

// With this many, the factor itself is at fault.
constexpr double ruinous_error = 1e4;

// From this many on, the balance of the two shifts moves, by at most a step in each iteration.
constexpr double tilting_error = 3;
constexpr double tilt_step = 2;
constexpr double greatest_tilt = 1e4;

// Where the remedies for that are dear, an error is borne up to this multiple of the tolerance.
constexpr double bearable_error = 2;

// Centrality correctors are tried on shorter steps than this, while each lengthens it by this
// factor.
constexpr double satisfying_reach = 0.8;
constexpr double least_corrector_gain = 1.05;

// While a step is this short they gain the most, and it gets so many beyond their budget.
constexpr double short_reach = 0.5;
constexpr int short_step_correctors = 2;

// A centering step also makes this much progress, so that its point is the better by every measure.
constexpr double recentering_share = 0.3;

constexpr int most_retreats = 8;

Vector packed_inverse(const Vector& definite) {
  Matrix factor = unpack_symmetric(definite),
         inverse = Matrix::Identity(factor.rows(), factor.rows());
  if (dense::cholesky(factor)) dense::cholesky_solve(factor, inverse);
  return pack_symmetric(inverse);
}

}  // namespace

Embedding::Embedding(const SlackForm& form, std::unique_ptr<SymmetricSystem>& storage,
                     Context& context)
    : form_(form),
      context_(context),
      newton_(form, storage, context),
      cones_(newton_.cones()),
      support_(newton_.support()),
      iterate_(form),
      affine_(form),
      step_(form),
      dual_residual_(form.variables()),
      curvature_(form.variables()),
      lead_(form.rows()),
      follow_(form.rows()),
      basis_(newton_.size(), 2),
      xi_(newton_.size()) {}

void Embedding::start_cold(const Approach& approach) { start_at_center(approach, true); }

void Embedding::start_at_center(const Approach& approach, bool stays_there) {
  newton_.begin_path(stays_there, approach.hkm);
  for (Vector* v : {&affine_.s, &step_.s, &primal_residual_, &target_}) v->setZero(form_.rows());
  iterate_.x.setZero();
  cones_.center(iterate_.s);
  iterate_.z = iterate_.s;
  for (const auto& [first, center] : form_.centers) {
    iterate_.s.segment(first, center.size()) = center;
    iterate_.z.segment(first, center.size()) = packed_inverse(center);
  }
  // A distant bound starts satisfied, or its residual would be the last to go.
  Index row = 0;
  for (const Cone& cone : form_.cones) {
    if (cone.kind == ConeKind::nonnegative) {
      auto s = iterate_.s.segment(row, cone.size);
      s = (-form_.b.segment(row, cone.size)).cwiseMax(1);
      iterate_.z.segment(row, cone.size) = s.cwiseInverse();
    }
    row += cone.size;
  }
  iterate_.s *= approach.slack;
  iterate_.z *= approach.multiplier;
  iterate_.tau = 1;
  iterate_.kappa = approach.slack * approach.multiplier;
  cautious_ = approach.cautious;
  tilt_ = 1;
  error_with_caution_ = 0;
  newton_.matrix().use_usual_factor();
  last_length_ = 0;
  measure();
}

void Embedding::start_near(const Point& point) {
  start_at_center({.hkm = true}, false);
  ConeProjection projection(form_.cones);
  Variables& given = step_;
  given.x = point.x;
  multiply_transposed(form_.Ct, given.x, given.s);
  given.s -= form_.b;
  projection.project(given.s, context_.threads());
  form_.import_multipliers(point, given.z);
  follow_ = -given.z;
  projection.project(follow_, context_.threads());
  given.z += follow_;  // Moreau's decomposition

  iterate_.s *= 1 - warm_share;
  iterate_.z *= 1 - warm_share;
  iterate_.add(warm_share, given, support_);
  if (cones_.degree() > 0)
    iterate_.kappa = iterate_.s.dot(iterate_.z) / static_cast<double>(cones_.degree());
  measure();
}

void Embedding::measure() {
  const auto& [x, s, z, tau, kappa] =
      std::tie(iterate_.x, iterate_.s, iterate_.z, iterate_.tau, iterate_.kappa);
  const int threads = context_.threads();
  multiply_transposed(form_.qp.P, x, curvature_, threads);
  multiply_transposed(form_.C, z, dual_residual_, threads);
  const Csc rows(form_.Ct);
  const auto measure_row = [&](Index i) {
    primal_residual_[i] = rows.dot(i, iterate_.x.data()) - iterate_.s[i];
  };
  support_.each(threads, measure_row, column_grain(form_.Ct));

  const double cost = form_.qp.q.dot(x), reward = support_.dot(threads, form_.b, z),
               products = support_.dot(threads, s, z);
  const bool diverging = kappa > tau;
  progress_.infeasibility = diverging && reward > 0 ? max_norm(dual_residual_) / reward : infinity;
  progress_.unboundedness = diverging && cost < 0
                                ? std::max(max_norm(primal_residual_), max_norm(curvature_)) / -cost
                                : infinity;

  dual_residual_ = curvature_ + tau * form_.qp.q - dual_residual_;
  support_.assign(threads, primal_residual_, primal_residual_ - tau * form_.b);
  const double quadratic = x.dot(curvature_) / (2 * tau);
  gap_ = products + tau * kappa;
  progress_.primal_objective = (cost + quadratic) / tau;
  progress_.dual_objective = (reward - quadratic) / tau;
  progress_.complementarity = products / (tau * tau);
  progress_.primal_residual = support_.max_norm(threads, primal_residual_) / tau;
  progress_.dual_residual = max_norm(dual_residual_) / tau;
  residual_norm_ = std::hypot(dual_residual_.norm(),
                              std::sqrt(support_.dot(threads, primal_residual_, primal_residual_)));
  progress_.tau = tau;
  progress_.barrier = gap_ / static_cast<double>(cones_.degree() + 1);
}

double Embedding::advance() {
  if (!linearize()) return 0;
  const double left = 1 - predictor();
  const double centering = left * std::min(left * left, 0.25);  // Dahl and Andersen's rule
  const double share = 1 - centering, barrier = centering * progress_.barrier;
  aim_at({.barrier = barrier});
  solve_for_step(share, step_);
  const double reach = cones_.can_recenter() ? add_correctors(share, barrier) : 0;
  const bool refined = refine(share);
  adjust_tilt();
  if (is_spoiled() && take_more_care()) return advance();
  return take_step(refined || reach == 0 ? reach_of(step_) : reach);
}

// Each block's shift biases its own equations, so the block with the larger error gets less.
void Embedding::adjust_tilt() {
  if (!(newton_.error() > tilting_error * allowed_error())) return;
  const double ratio = newton_.dual_over_primal_error();
  if (!std::isfinite(ratio)) return;
  tilt_ *= std::clamp(std::sqrt(ratio), 1 / tilt_step, tilt_step);
  tilt_ = std::clamp(tilt_, 1 / greatest_tilt, greatest_tilt);
}

bool Embedding::is_spoiled() const {
  const double bearable =
      cones_.has_hkm() ? bearable_error * context_.tolerance().relative * iterate_.tau : 0;
  return !(newton_.error() <= std::max(spoiling_error * allowed_error(), bearable));
}

// The remedies for rounding, each tried once the ones before it are used up. False after the last.
bool Embedding::take_more_care() {
  ReducedMatrix& matrix = newton_.matrix();
  if (cones_.has_hkm()) {
    if (matrix.raise_diagonal()) return true;
    context_.log("Going on with the Nesterov-Todd scaling, for its accuracy.");
    cones_.give_up_hkm();
    return true;
  }
  if (!(newton_.error() <= ruinous_error * allowed_error()) && matrix.raise_shifts()) return true;
  return matrix.use_square_root() || matrix.raise_diagonal() || reconsider_caution();
}

// Caution cures a breakdown, but where a step is only as inexact as rounding makes it, it does
// harm.
bool Embedding::reconsider_caution() {
  const double error = newton_.error();
  if (!cautious_) {
    cautious_ = !(error <= error_with_caution_);
    error_before_caution_ = error;
    return cautious_;
  }
  if (!(error > std::exchange(error_before_caution_, infinity))) return false;
  error_with_caution_ = error;
  cautious_ = false;
  return true;
}

double Embedding::recenter() {
  if (!linearize()) return 0;
  aim_at({.barrier = (1 - recentering_share) * progress_.barrier, .curvature = 0});
  solve_for_step(recentering_share, step_);
  refine(recentering_share);
  if (is_spoiled() && take_more_care()) return recenter();
  return take_step(reach_of(step_));
}

// The embedding lowers the residuals only as fast as μ. This step leaves it, by holding τ and the
// products as they are.
double Embedding::remove_residuals() {
  if (!linearize()) return 0;
  scalar_target_ = 0;
  xi_.setZero();
  complete_step(1, nullptr, 0, step_);
  refine(1);
  if (is_spoiled() && take_more_care()) return remove_residuals();
  return take_step(reach_of(step_));
}

// Factors at the iterate, and solves for what every step from it is made of.
bool Embedding::linearize() {
  // Step lengths are estimates, so the last one may have gone a little too far.
  for (int retreats = 0; !cones_.scale(iterate_); ++retreats) {
    if (retreats == most_retreats || last_length_ == 0) return false;
    const double shorter = last_length_ * (retreats == 0 ? 0.9 : 0.5);
    move(shorter - last_length_);
    last_length_ = shorter;
  }
  const auto typical = [&](const Vector& v) {
    return std::hypot(v.norm(), iterate_.tau) / std::sqrt(static_cast<double>(v.size() + 1));
  };
  const Shifts shifts{.balance = tilt_ * typical(iterate_.x) / typical(iterate_.z),
                      .diverging = iterate_.kappa > iterate_.tau,
                      .cautious = cautious_};
  newton_.factor(shifts);
  if (newton_.matrix().broke_down() && !cones_.has_hkm() && newton_.matrix().use_square_root())
    newton_.factor(shifts);

  support_.each(context_.threads(), [&](Index i) {
    const bool kept = i < form_.kept_rows;
    lead_[i] = (kept ? iterate_.z : iterate_.s)[i];
    follow_[i] = (kept ? iterate_.s : iterate_.z)[i];
  });
  newton_.reduce_residuals(dual_residual_, primal_residual_, basis_.col(0));
  newton_.reduce_target(follow_, basis_.col(1));
  newton_.solve_in_place(basis_);
  residual_work_ = newton_.residual_work(basis_.col(0));
  follow_work_ = newton_.target_work(basis_.col(1), follow_);
  return std::isfinite(residual_work_ + follow_work_) ||
         (newton_.matrix().raise_shifts() && linearize());
}

// Solves the third equation, given its right side at θ = 0. The pivot is τκ plus a sum of squares.
double Embedding::theta_for(double excess) const {
  return excess / std::max(gap_ - residual_work_ + 2 * follow_work_, iterate_.tau * iterate_.kappa);
}

// The affine step, which has η = 1 and t = −follow. Returns how far it can go.
double Embedding::predictor() {
  const double theta = theta_for(residual_work_ - follow_work_);
  xi_ = (1 + theta) * basis_.col(0) - (1 + 2 * theta) * basis_.col(1);
  newton_.expand_leaders(xi_, 1 + theta, affine_);
  newton_.add_to_leads(theta, iterate_, affine_);
  affine_.tau = theta * iterate_.tau;
  affine_.kappa = -(1 + theta) * iterate_.kappa;
  return scalar_limit(affine_, cones_.predict(iterate_, affine_));
}

void Embedding::aim_at(Aim aim) {
  cones_.correct(iterate_, affine_, aim, target_);
  scalar_target_ =
      aim.barrier - iterate_.tau * iterate_.kappa - aim.curvature * affine_.tau * affine_.kappa;
}

// The step to the targets that removes this share of the residuals.
void Embedding::solve_for_step(double share, Iterate& step) {
  newton_.reduce_target(target_, xi_);
  newton_.solve_in_place(xi_);
  const double change = support_.dot(context_.threads(), lead_, target_) + scalar_target_;
  const double theta =
      theta_for(share * (residual_work_ + gap_) + newton_.target_work(xi_, target_) + change);
  complete_step(share, &target_, theta, step);
}

// From ξ for the target alone.
void Embedding::complete_step(double share, const Vector* target, double theta, Iterate& step) {
  xi_ += (share + theta) * basis_.col(0) - 2 * theta * basis_.col(1);
  newton_.expand(xi_, share + theta, target, theta, iterate_, step);
  step.tau = theta * iterate_.tau;
  step.kappa = scalar_target_ / iterate_.tau - theta * iterate_.kappa;
}

// Gondzio's correctors, for as long as they lengthen the step. Returns how far it can go.
double Embedding::add_correctors(double share, double barrier) {
  FactorSummary costs = newton_.matrix().costs();
  costs.solve_cost += cones_.corrector_cost();
  const int budget = corrector_budget(costs, form_.rows(), context_.options());
  double reach = reach_of(step_);
  const int extra = context_.options().interior_point.max_correctors ? 0 : short_step_correctors;
  for (int count = 0;
       count < budget + (reach < short_reach ? extra : 0) && reach < satisfying_reach; ++count) {
    const double length = std::min(1.0, 1.5 * reach + 0.2);  // a step worth hoping for
    cones_.recenter(iterate_, step_, {length, barrier, centrality_correction<>}, target_);
    scalar_target_ += centrality_correction(
        (iterate_.tau + length * step_.tau) * (iterate_.kappa + length * step_.kappa), barrier);
    Iterate& corrected = affine_;  // the predictor has served
    solve_for_step(share, corrected);
    const double longer = reach_of(corrected);
    if (!(longer > reach)) break;
    std::swap(step_, corrected);
    if (longer < least_corrector_gain * std::exchange(reach, longer)) break;
  }
  return reach;
}

double Embedding::allowed_error() const {
  return std::max(step_error_share * residual_norm_, least_step_error * iterate_.tau);
}

bool Embedding::refine(double share) {
  return newton_.refine(share, step_.tau, allowed_error(), step_);
}

double Embedding::scalar_limit(const Iterate& step, double limit) const {
  if (iterate_.tau + limit * step.tau < 0) limit = -iterate_.tau / step.tau;
  if (iterate_.kappa + limit * step.kappa < 0) limit = -iterate_.kappa / step.kappa;
  return limit;
}

double Embedding::reach_of(const Iterate& step) {
  return cones_.max_step(iterate_, step, scalar_limit(step, 1 / most_step_fraction));
}

double Embedding::take_step(double reach) {
  error_before_caution_ = infinity;
  if (!std::isfinite(step_.tau + support_.dot(context_.threads(), step_.s, step_.z))) return 0;
  move(reach * std::lerp(least_step_fraction, most_step_fraction, std::min(reach, 1.0)));
  return last_length_;
}

void Embedding::move(double length) {
  last_length_ = length;
  if (length == 0) return;
  iterate_.add(length, step_, support_, context_.threads());
  iterate_.tau += length * step_.tau;
  iterate_.kappa += length * step_.kappa;
  measure();
}

void Embedding::export_point(Claim claim, Point& point) const {
  const double factor = claim == Claim::solution ? 1 / iterate_.tau : 1;
  point.x = factor * iterate_.x;
  form_.export_multipliers(iterate_.z, factor, point);
}

}  // namespace saddle::internal::conic
