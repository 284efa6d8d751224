#include "active_set/proximal_subproblem.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "linalg/csc.hpp"

namespace saddle::internal {
namespace {

/// An inactive row keeps its place in the KKT matrix; this diagonal entry cuts it off.
constexpr double inactive_diagonal = 1e40;

/// A direction with a larger relative residual is not worth following.
constexpr double sound_residual = 1e-4;

/// The next step corrects what this one leaves, so a direction need not be exact.
constexpr Refinement direction_refinement{.max_steps = 4, .relative = 1e-10};

/// A step's products and line search, with its solves, cost about this many bare solves.
constexpr double solves_per_step = 4;

/// The regularization is part of the problem, so only a pivot of the wrong sign is replaced.
constexpr Regularization as_it_stands{.pivots = {.threshold = 1e-30}};

constexpr int expected_newton_steps = 50;

/// That of constraint i, counting the variables' bounds first.
double multiplier(const Point& point, Index i) {
  return i < point.z.size() ? point.z[i] : point.y[i - point.z.size()];
}

}  // namespace

ProximalSubproblem::ProximalSubproblem(const QuadraticProgram& problem, Context& context)
    : problem_(problem),
      n_(problem.q.size()),
      m_(problem.l.size()),
      kkt_(problem.P, problem.A, context, expected_newton_steps),
      diagonal_(Vector::Constant(n_ + m_, std::numeric_limits<double>::quiet_NaN())),
      center_{.x = Vector::Zero(n_), .y = Vector::Zero(m_), .z = Vector::Zero(n_)},
      penalties_(n_ + m_),
      at_lower_(n_ + m_),
      at_upper_(n_ + m_),
      sides_(n_ + m_, Side::neither),
      point_(center_),
      gradient_(n_),
      gradient_terms_(n_),
      right_side_(Vector::Zero(n_ + m_)),
      direction_(n_ + m_),
      rates_(n_ + m_) {
  breakpoints_.reserve(2 * (n_ + m_));
}

void ProximalSubproblem::reload_matrices() {
  kkt_.set_hessian(problem_.P);
  kkt_.set_jacobian(problem_.A);
  diagonal_.setConstant(std::numeric_limits<double>::quiet_NaN());
}

void ProximalSubproblem::recenter(const Point& center, const Stiffness& stiffness) {
  center_ = center;
  point_.x = center_.x;
  proximal_weight_ = stiffness.proximal_weight;
  Vector& values = rates_;
  values.head(n_) = center_.x;
  multiply(problem_.A, center_.x, values.tail(m_));
  const auto place = [&](Index i, double y, double lower, double upper) {
    penalties_[i] = lower == upper ? stiffness.equality_penalty : stiffness.penalty;
    at_lower_[i] = y + penalties_[i] * (values[i] - lower);
    at_upper_[i] = y + penalties_[i] * (values[i] - upper);
    sides_[i] = lower == upper ? Side::both : Side::neither;
  };
  for (Index j = 0; j < n_; ++j) place(j, center_.z[j], problem_.lb[j], problem_.ub[j]);
  for (Index i = 0; i < m_; ++i) place(n_ + i, center_.y[i], problem_.l[i], problem_.u[i]);
  classify();
  evaluate();
}

void ProximalSubproblem::guess_active_set(double weight) {
  for (Index i = 0; i < n_ + m_; ++i) {
    if (sides_[i] == Side::both) continue;
    const double y = multiplier(center_, i);
    const double share = weight / penalties_[i];
    sides_[i] = y + share * (at_upper_[i] - y) > 0   ? Side::upper
                : y + share * (at_lower_[i] - y) < 0 ? Side::lower
                                                     : Side::neither;
  }
  evaluate();
}

ProximalSubproblem::Step ProximalSubproblem::damped_step() {
  return find_direction() ? advance(exact_line_search()) : Step{.sound = false};
}

ProximalSubproblem::Step ProximalSubproblem::full_step() {
  return find_direction() ? advance(1) : Step{.sound = false};
}

double ProximalSubproblem::step_cost() const {
  const FactorSummary& summary = kkt_.summary();
  return summary.factor_cost + solves_per_step * summary.solve_cost;
}

bool ProximalSubproblem::factor() {
  Vector& wanted = rates_;
  for (Index j = 0; j < n_; ++j) {
    wanted[j] = proximal_weight_ + (sides_[j] == Side::neither ? 0 : penalties_[j]);
  }
  for (Index i = n_; i < n_ + m_; ++i) {
    wanted[i] = sides_[i] == Side::neither ? inactive_diagonal : 1 / penalties_[i];
  }
  if (wanted == diagonal_) return true;
  diagonal_.setConstant(std::numeric_limits<double>::quiet_NaN());  // in case of an Interruption
  kkt_.set_diagonals(wanted.head(n_), wanted.tail(m_));
  work_ += kkt_.summary().factor_cost;
  if (kkt_.factor(as_it_stands).replaced > 0) return false;
  diagonal_ = wanted;
  return true;
}

bool ProximalSubproblem::find_direction() {
  if (!factor()) return false;
  work_ += solves_per_step * kkt_.summary().solve_cost;
  right_side_.head(n_) = -gradient_;
  if (!(kkt_.solve(right_side_, direction_, direction_refinement) <= sound_residual)) return false;

  rates_.head(n_) = direction_.head(n_);
  multiply(problem_.A, direction_.head(n_), rates_.tail(m_));
  rates_.array() *= penalties_.array();
  // For an active row the solve gives the same number, without the cancellation in cᵀd.
  for (Index i = n_; i < n_ + m_; ++i) {
    if (sides_[i] != Side::neither) rates_[i] = direction_[i];
  }
  return true;
}

// Along the direction φ′ is piecewise linear and increasing, and its first piece would reach zero
// at length 1. Breakpoints come off a heap, since few lie before the root.
double ProximalSubproblem::exact_line_search() {
  const Csc P(problem_.P);
  double least_curvature = proximal_weight_ * direction_.head(n_).squaredNorm();
  double of_objective = 0;
  for (Index j = 0; j < n_; ++j) of_objective += direction_[j] * P.dot(j, direction_.data());
  least_curvature += std::max(of_objective, 0.0);

  double curvature = least_curvature;
  breakpoints_.clear();
  for (Index i = 0; i < n_ + m_; ++i) {
    const double rate = rates_[i];
    const double own = rate * rate / penalties_[i];
    const Side side = sides_[i];
    if (side != Side::neither) curvature += own;
    if (side == Side::both || rate == 0) continue;
    const double behind = rate > 0 ? at_lower_[i] : at_upper_[i];
    const double ahead = rate > 0 ? at_upper_[i] : at_lower_[i];
    if (side == (rate > 0 ? Side::upper : Side::lower)) continue;
    if (side != Side::neither) breakpoints_.push_back({-behind / rate, -own});
    if (std::isfinite(ahead)) breakpoints_.push_back({-ahead / rate, own});
  }

  const auto later = [](const Breakpoint& a, const Breakpoint& b) { return a.length > b.length; };
  std::make_heap(breakpoints_.begin(), breakpoints_.end(), later);
  double root = 1;
  while (!breakpoints_.empty() && breakpoints_.front().length < root) {
    std::pop_heap(breakpoints_.begin(), breakpoints_.end(), later);
    const Breakpoint passed = breakpoints_.back();
    breakpoints_.pop_back();
    const double next = std::max(curvature + passed.curvature, least_curvature);
    root = passed.length + (root - passed.length) * curvature / next;
    curvature = next;
  }
  return std::isfinite(root) ? root : 1;
}

ProximalSubproblem::Step ProximalSubproblem::advance(double length) {
  point_.x += length * direction_.head(n_);
  at_lower_ += length * rates_;
  at_upper_ += length * rates_;
  const Index changes = classify();
  evaluate();
  return {.length = length, .changes = changes};
}

Index ProximalSubproblem::classify() {
  Index changes = 0;
  for (Index i = 0; i < n_ + m_; ++i) {
    if (sides_[i] == Side::both) continue;
    const Side side = at_upper_[i] > 0   ? Side::upper
                      : at_lower_[i] < 0 ? Side::lower
                                         : Side::neither;
    changes += side != sides_[i] ? 1 : 0;
    sides_[i] = side;
  }
  return changes;
}

void ProximalSubproblem::evaluate() {
  const auto estimate = [&](Index i) {
    return sides_[i] == Side::neither ? 0 : sides_[i] == Side::lower ? at_lower_[i] : at_upper_[i];
  };
  for (Index i = 0; i < m_; ++i) point_.y[i] = estimate(n_ + i);
  const Csc P(problem_.P);
  const Csc A(problem_.A);
  objective_ = problem_.r;
  for (Index j = 0; j < n_; ++j) {
    point_.z[j] = estimate(j);
    double terms = std::abs(problem_.q[j]) + std::abs(point_.z[j]);
    const double Px = P.dot(j, point_.x.data(), terms);
    objective_ += point_.x[j] * (Px / 2 + problem_.q[j]);
    gradient_[j] = Px + problem_.q[j] + A.dot(j, point_.y.data(), terms) + point_.z[j] +
                   proximal_weight_ * (point_.x[j] - center_.x[j]);
    gradient_terms_[j] = terms;
  }
}

// A multiplier moves from the center's by ρ times its constraint's violation.
ProximalSubproblem::Errors ProximalSubproblem::errors(double least_terms) {
  Vector& terms = rates_;
  terms.head(n_) = point_.x.cwiseAbs();
  multiply_with_terms(problem_.A, point_.x, direction_.tail(m_), terms.tail(m_));
  Errors worst{0, 0, 0, 0};
  for (Index i = 0; i < n_ + m_; ++i) {
    const double change = std::abs(multiplier(point_, i) - multiplier(center_, i));
    worst.primal = std::max(worst.primal, change / (penalties_[i] * (1 + terms[i])));
  }
  for (Index j = 0; j < n_; ++j) {
    const double share = 1 / (least_terms + gradient_terms_[j]);
    const double gradient = share * gradient_[j];
    const double proximal = share * proximal_weight_ * (point_.x[j] - center_.x[j]);
    worst.dual = std::max(worst.dual, std::abs(gradient - proximal));
    worst.gradient = std::max(worst.gradient, std::abs(gradient));
    worst.proximal = std::max(worst.proximal, std::abs(proximal));
  }
  return worst;
}

}  // namespace saddle::internal
