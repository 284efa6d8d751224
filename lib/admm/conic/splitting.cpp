#include "admm/conic/splitting.hpp"

#include <algorithm>
#include <limits>

#include "admm/parameters.hpp"
#include "linalg/csc.hpp"

namespace saddle::internal::conic {
namespace {

constexpr int expected_penalty_changes = 20;
constexpr double no_factor = std::numeric_limits<double>::quiet_NaN();

/// The penalties are the regularization, so only a pivot of the wrong sign is replaced.
constexpr Regularization penalties_alone{.pivots = {.threshold = 1e-30}};

/// Solves are refined only while a probe, made this often, finds a bare one too inexact: off by
/// more than the given share of the tolerance, and by more than refinement could remove.
constexpr int steps_between_probes = 50;
constexpr double solve_share_of_tolerance = 1e-4;
constexpr double attainable_residual = 1e-14;
constexpr int most_refinement_steps = 3;

}  // namespace

Splitting::Splitting(const ConicForm& program, Context& context)
    : problem_(program),
      cone_rows_(program.cone_rows),
      cones_(program.cones),
      context_(context),
      n_(problem_.q.size()),
      m_(problem_.l.size()),
      kkt_(problem_.P, problem_.A, context, expected_penalty_changes),
      factored_roots_(Vector::Constant(n_ + m_, no_factor)),
      anderson_(n_ + m_, context.options().admm.acceleration_memory),
      memory_(context.options().admm.acceleration_memory),
      point_(program.origin()) {
  for (Vector* vector : {&roots_, &inverse_roots_, &right_side_, &solution_, &lower_, &upper_,
                         &state_, &image_, &relaxed_, &z_, &y_}) {
    vector->setZero(n_ + m_);
  }
}

void Splitting::reload_matrices() {
  kkt_.set_hessian(problem_.P);
  kkt_.set_jacobian(problem_.A);
  factored_roots_.setConstant(no_factor);
}

void Splitting::start(const Point& point, const Vector& penalties) {
  const AdmmOptions& options = context_.options().admm;
  dual_step_ = options.dual_step;
  relaxation_ = relaxation_of(options);
  // With another dual step, a step depends on more than the state.
  if (const int memory = dual_step_ == 1 ? options.acceleration_memory : 0; memory != memory_) {
    anderson_ = Anderson(n_ + m_, memory);
    memory_ = memory;
  }
  z_.head(n_) = point.x;
  multiply(problem_.A, point.x, z_.tail(m_));
  y_ << point.z, point.y;
  begin(penalties);
}

void Splitting::change_penalties(const Vector& penalties) {
  split(z_, y_);
  begin(penalties);
}

// z_ and y_ hold the iterate in the problem's own coordinates.
void Splitting::begin(const Vector& penalties) {
  roots_ = penalties.cwiseSqrt();
  inverse_roots_ = roots_.cwiseInverse();
  lower_ << problem_.lb, problem_.l;
  upper_ << problem_.ub, problem_.u;
  lower_.array() *= roots_.array();
  upper_.array() *= roots_.array();
  relaxed_ = z_.cwiseProduct(roots_);
  state_ = relaxed_ + y_.cwiseProduct(inverse_roots_);
  anderson_.reset();
  extrapolated_ = false;
  if (roots_ != factored_roots_) factor();
}

void Splitting::factor() {
  factored_roots_.setConstant(no_factor);  // in case of an Interruption
  Vector& diagonal = right_side_;
  diagonal << roots_.head(n_).cwiseAbs2(), inverse_roots_.tail(m_).cwiseAbs2();
  kkt_.set_diagonals(diagonal.head(n_), diagonal.tail(m_));
  kkt_.factor(penalties_alone);
  factored_roots_ = roots_;
  steps_to_probe_ = 0;
}

void Splitting::step(bool accelerated) {
  project(state_);
  if (dual_step_ != 1) y_ += (dual_step_ - 1) * (relaxed_ - z_);
  solve();
  relaxed_ = z_ + relaxation_ * (relaxed_ - z_);
  image_ = relaxed_ + y_;
  if (!accelerated) anderson_.reset();
  extrapolated_ =
      anderson_.advance(state_, image_, context_.threads()) == Anderson::Step::extrapolated;
}

void Splitting::project(const Vector& state) {
  z_ = state.cwiseMax(lower_).cwiseMin(upper_);
  y_ = state - z_;
  if (cone_rows_ == 0) return;
  auto z = z_.tail(cone_rows_);
  auto y = y_.tail(cone_rows_);
  const auto apex = lower_.tail(cone_rows_);
  z = y = state.tail(cone_rows_) - apex;
  cones_.project(z, context_.threads());
  y -= z;
  z += apex;
}

// Minimizes the objective plus ½‖(x, Ax) − (z − y)‖², in the state's coordinates, into relaxed_.
void Splitting::solve() {
  right_side_.head(n_) = roots_.head(n_).cwiseProduct((z_ - y_).head(n_)) - problem_.q;
  right_side_.tail(m_) = inverse_roots_.tail(m_).cwiseProduct((z_ - y_).tail(m_));
  kkt_.solve(right_side_, solution_, {.max_steps = 0});

  const Tolerance tolerance = context_.tolerance();
  const double wanted =
      std::max(solve_share_of_tolerance * tolerance.allowed(1), attainable_residual);
  if (steps_to_probe_-- == 0) {
    steps_to_probe_ = steps_between_probes;
    refining_ = kkt_.refine(right_side_, solution_, {.max_steps = 0}) > wanted;
  }
  if (refining_) {
    kkt_.refine(right_side_, solution_, {.max_steps = most_refinement_steps, .relative = wanted});
  }

  relaxed_.head(n_) = roots_.head(n_).cwiseProduct(solution_.head(n_));
  relaxed_.tail(m_) = (z_ - y_ + inverse_roots_.cwiseProduct(solution_)).tail(m_);
}

void Splitting::split(Vector& z, Vector& y) {
  project(extrapolated_ ? image_ : state_);
  z = z_.cwiseProduct(inverse_roots_);
  y = y_.cwiseProduct(roots_);
}

const Point& Splitting::point() {
  split(z_, y_);
  point_.x = z_.head(n_);
  point_.z = y_.head(n_);
  point_.y = y_.tail(m_);
  return point_;
}

}  // namespace saddle::internal::conic
