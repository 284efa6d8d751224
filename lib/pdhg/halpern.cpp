#include "pdhg/halpern.hpp"

#include "core/huge_pages.hpp"
#include "linalg/csc.hpp"
#include "linalg/passes.hpp"

namespace saddle::internal::pdhg {
namespace {

// A restart is due once the error has fallen to the first share; or to the second, and then risen;
// or once this share of all the steps has passed without one.
constexpr double sufficient_decay = 0.2;
constexpr double necessary_decay = 0.5;
constexpr double longest_epoch = 0.1;

// A proportional-integral controller steers log ω to where both sides move equally far.
constexpr double proportional_gain = 0.7;
constexpr double integral_gain = 0.01;
constexpr double integral_memory = 0.3;
constexpr double largest_weight_error = 5;

// Where there is no optimum one side runs away, and ω with it. The steps tend to a certificate only
// while all weights stay as they are, so they are held once ω has changed by this factor.
constexpr double weight_range = 1e8;

constexpr double least_gradient_step = 1e-6;

// For a vector that a sweep reads in no order.
Vector on_huge_pages(Index size) {
  Vector entries(size);
  prefer_huge_pages(entries.data(), size * sizeof(double));
  return entries;
}

}  // namespace

Halpern::Halpern(const Matrices& matrices, Preconditioner& weights, const Context& context)
    : matrices_(matrices),
      weights_(weights),
      context_(context),
      tau_(weights.columns.size()),
      sigma_(weights.rows.size()),
      reflected_(on_huge_pages(weights.columns.size())),
      product_(weights.rows.size()),
      y_move_(product_.size()) {}

void Halpern::start(const QuadraticProgram& data, ConstVectorView x, ConstVectorView y,
                    double weight) {
  state_ = {
      .data = &data, .y = {on_huge_pages(y.size()), {}}, .weight = weight, .first_weight = weight};
  image_.x = x.cwiseMax(data.lb).cwiseMin(data.ub);
  image_.y = y;
  if (!matrices_.is_linear()) image_.p = matrices_.coupling * image_.x;
  drop_anchor();
}

Halpern::State Halpern::suspend() {
  has_suspended_ = true;
  return std::move(state_);
}

void Halpern::resume(State state) {
  has_suspended_ = false;
  state_ = std::move(state);
  image_.x = state_.x.anchor;
  image_.y = state_.y.anchor;
  set_steps();
}

void Halpern::drop_anchor() {
  state_.x.now = state_.x.anchor = image_.x;
  state_.y.now = state_.y.anchor = image_.y;
  state_.p.now = state_.p.anchor = image_.p;
  state_.steps_since_restart = 0;
  set_steps();
}

void Halpern::set_steps() {
  const int threads = context_.threads();
  pass::assign(threads, sigma_, state_.weight * weights_.rows.cwiseInverse());
  const auto linear = state_.weight * weights_.columns;
  if (matrices_.is_linear()) return pass::assign(threads, tau_, linear.cwiseInverse());
  pass::assign(threads, tau_, (linear + state_.gradient_step * weights_.coupling).cwiseInverse());
}

template <bool measured, bool quadratic>
void Halpern::step_variables(double share) {
  const QuadraticProgram& data = *state_.data;
  matrices_.by_columns.sweep(
      state_.y.now, context_.threads(), [&](int first, int count, const double* pull) {
        double *x = &state_.x.now[first], *reflected = &reflected_[first];
        const double *anchor = &state_.x.anchor[first], *tau = &tau_[first];
        const double *q = &data.q[first], *lb = &data.lb[first], *ub = &data.ub[first];
#pragma omp simd
        for (int k = 0; k < count; ++k) {
          double next = x[k] - tau[k] * (q[k] + pull[k]);
          if constexpr (quadratic) {
            next = (next - tau[k] * state_.p.now[first + k]) /
                   (1 + tau[k] * matrices_.diagonal[first + k]);
          }
          next = next < lb[k] ? lb[k] : next;
          next = next > ub[k] ? ub[k] : next;
          if constexpr (measured) image_.x[first + k] = next;
          reflected[k] = 2 * next - x[k];
          x[k] = anchor[k] + share * (reflected[k] - anchor[k]);
        }
      });
}

void Halpern::multiply_rows(const Vector& x) {
  matrices_.by_rows.multiply(x, product_, context_.threads());
  matrices_.partition.add_up(matrices_.partition.of_rows(product_));
}

template <bool measured>
void Halpern::step_multipliers(double share) {
  const auto update = [&](int first, int count, const double* activity) {
    double* y = state_.y.now.data() + first;
    const double *anchor = state_.y.anchor.data() + first, *sigma = sigma_.data() + first;
    const double *l = state_.data->l.data() + first, *u = state_.data->u.data() + first;
#pragma omp simd
    for (int k = 0; k < count; ++k) {
      const double above = y[k] + sigma[k] * (activity[k] - u[k]);
      const double below = y[k] + sigma[k] * (activity[k] - l[k]);
      const double next = (above > 0 ? above : 0) + (below < 0 ? below : 0);
      if constexpr (measured) y_move_[first + k] = (image_.y[first + k] = next) - y[k];
      y[k] = anchor[k] + share * (2 * next - y[k] - anchor[k]);
    }
  };
  if (matrices_.partition.shared_rows() == 0)
    return matrices_.by_rows.sweep(reflected_, context_.threads(), update);
  multiply_rows(reflected_);
  update(0, static_cast<int>(product_.size()), product_.data());
}

template <bool measured>
void Halpern::step_gradient(double share) {
  const Csc P(matrices_.coupling);
  const double pace = state_.gradient_step / (1 + state_.gradient_step);
  State::Part& p = state_.p;
  parallel_tiles(context_.threads(), P.columns, column_grain(matrices_.coupling),
                 [&](Index begin, Index end) {
                   for (Index j = begin; j < end; ++j) {
                     const double move = pace * (P.dot(j, reflected_.data()) - p.now[j]);
                     if constexpr (measured) image_.p[j] = p.now[j] + move;
                     p.now[j] = p.anchor[j] + share * (p.now[j] + 2 * move - p.anchor[j]);
                   }
                 });
}

template <bool measured>
void Halpern::step() {
  ++state_.steps;
  const auto k = static_cast<double>(state_.steps_since_restart++);
  const double share = (k + 1) / (k + 2);
  matrices_.is_linear() ? step_variables<measured, false>(share)
                        : step_variables<measured, true>(share);
  step_multipliers<measured>(share);
  if (matrices_.coupling.nonZeros() > 0) step_gradient<measured>(share);
}

// ‖T(z) − z‖, in the norm in which T is firmly nonexpansive. The part in p is left out.
double Halpern::fixed_point_error() {
  const int threads = context_.threads();
  Vector& x_move = reflected_;
  pass::assign(threads, x_move, reflected_ - image_.x);
  multiply_rows(x_move);
  const auto dy = y_move_.array();
  const double in_x = matrices_.sum_over_columns(threads, x_move.array().square() / tau_.array());
  return std::sqrt(std::abs(
      in_x + matrices_.sum_over_rows(threads, dy * (dy / sigma_.array() - 2 * product_.array()))));
}

void Halpern::run(int steps) {
  const bool overdue = static_cast<double>(state_.steps_since_restart + steps) >=
                       longest_epoch * static_cast<double>(state_.steps + steps);
  if (state_.steps_since_restart == 0 && !overdue) {
    step<true>();
    state_.first_error = state_.last_error = fixed_point_error();
    if (--steps == 0) return;
  }
  while (--steps > 0) step<false>();
  step<true>();
  if (overdue || has_decayed()) {
    reweigh();
    drop_anchor();
  }
}

bool Halpern::has_decayed() {
  const double error = fixed_point_error();
  const bool rising = error > std::exchange(state_.last_error, error);
  return error <= (rising ? necessary_decay : sufficient_decay) * state_.first_error;
}

void Halpern::reweigh() {
  const int threads = context_.threads();
  Vector &dx = reflected_, &dy = y_move_;
  pass::assign(threads, dx, image_.x - state_.x.anchor);
  pass::assign(threads, dy, image_.y - state_.y.anchor);
  if (!has_suspended_ && !state_.runs_away) weights_.follow(dx, dy);
  const double in_x =
      matrices_.sum_over_columns(threads, dx.cwiseAbs2().cwiseProduct(weights_.columns));
  const double in_y = matrices_.sum_over_rows(threads, dy.cwiseAbs2().cwiseProduct(weights_.rows));
  const double error = std::log(in_y / in_x) / 2 - std::log(state_.weight);
  if (std::isfinite(error)) {
    const double bounded = std::clamp(error, -largest_weight_error, largest_weight_error);
    state_.weight_drift = integral_memory * state_.weight_drift + bounded;
    const double wanted =
        state_.weight * std::exp(proportional_gain * bounded + integral_gain * state_.weight_drift);
    state_.weight =
        std::clamp(wanted, state_.first_weight / weight_range, state_.first_weight * weight_range);
    state_.runs_away = state_.weight != wanted;
  }
  if (matrices_.coupling.nonZeros() == 0) return;
  Vector& bend = state_.p.now;
  multiply_transposed(matrices_.coupling, dx, bend, threads);
  const double curvature = dx.dot(bend) / dx.cwiseAbs2().dot(weights_.coupling);
  if (curvature > 0) {
    state_.gradient_step =
        std::max(std::sqrt(state_.gradient_step * std::sqrt(curvature)), least_gradient_step);
  }
}

double Halpern::bytes() const {
  // For a variable: x, its anchor, step, cost and bounds; x and its reflection written; that read.
  const Index numbers = 9 * tau_.size() + 7 * sigma_.size();
  return matrices_.by_rows.bytes() + matrices_.by_columns.bytes() +
         static_cast<double>(sizeof(double) * numbers);
}

}  // namespace saddle::internal::pdhg
