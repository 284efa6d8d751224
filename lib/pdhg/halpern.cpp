#include "pdhg/halpern.hpp"

#include "linalg/csc.hpp"
#include "linalg/passes.hpp"

namespace saddle::internal::pdhg {
namespace {

// A restart is due once the error has fallen to the first share; or to the second, and then risen;
// or once this share of all the steps has passed without one.
constexpr double sufficient_decay = 0.2;
constexpr double necessary_decay = 0.5;
constexpr double longest_epoch = 0.36;

// A proportional-integral controller steers log ω to where both sides move equally far.
constexpr double proportional_gain = 0.99;
constexpr double integral_gain = 0.01;
constexpr double integral_memory = 0.3;
constexpr double largest_weight_error = 5;

constexpr double least_gradient_step = 1e-6;

}  // namespace

Halpern::Halpern(const Matrices& matrices, Vectors vectors, const Context& context)
    : matrices_(matrices),
      data_(std::move(vectors)),
      context_(context),
      reflected_(matrices.columns.size()),
      product_(matrices.rows.size()),
      shared_part_(matrices.partition.shared_rows()) {}

void Halpern::start(const Vector& x, const Vector& y, double weight) {
  x_.start(x.cwiseMax(data_.lb).cwiseMin(data_.ub));
  y_.start(y);
  if (!matrices_.is_linear()) p_.start(matrices_.coupling * x_.now);
  weight_ = weight;
  weight_drift_ = 0;
  gradient_step_ = 1;
  steps_ = steps_since_restart_ = 0;
  set_steps();
}

void Halpern::set_steps() {
  y_.step = weight_ * matrices_.row_weights.cwiseInverse();
  x_.step = weight_ * matrices_.column_weights;
  if (!matrices_.is_linear()) x_.step += gradient_step_ * matrices_.coupling_weights;
  x_.step = x_.step.cwiseInverse();
}

template <bool measured, bool quadratic>
void Halpern::step_variables(double share) {
  matrices_.by_columns.sweep(
      y_.now, context_.threads(), [&](int first, int count, const double* pull) {
        double *x = &x_.now[first], *reflected = &reflected_[first];
        const double *anchor = &x_.anchor[first], *tau = &x_.step[first];
        const double *q = &data_.q[first], *lb = &data_.lb[first], *ub = &data_.ub[first];
#pragma omp simd
        for (int k = 0; k < count; ++k) {
          double next = x[k] - tau[k] * (q[k] + pull[k]);
          if constexpr (quadratic) {
            next =
                (next - tau[k] * p_.now[first + k]) / (1 + tau[k] * matrices_.diagonal[first + k]);
          }
          next = next < lb[k] ? lb[k] : next;
          next = next > ub[k] ? ub[k] : next;
          if constexpr (measured) x_.move[first + k] = (x_.image[first + k] = next) - x[k];
          reflected[k] = 2 * next - x[k];
          x[k] = anchor[k] + share * (reflected[k] - anchor[k]);
        }
      });
}

void Halpern::multiply_rows(const Vector& x) {
  matrices_.by_rows.sweep(x, context_.threads(), [&](int first, int count, const double* part) {
    std::copy_n(part, count, &product_[first]);
  });
  matrices_.add_up_shared(product_, shared_part_);
}

template <bool measured>
void Halpern::step_multipliers(double share) {
  const auto update = [&](int first, int count, const double* activity) {
    double* y = y_.now.data() + first;
    const double *anchor = y_.anchor.data() + first, *sigma = y_.step.data() + first;
    const double *l = data_.l.data() + first, *u = data_.u.data() + first;
#pragma omp simd
    for (int k = 0; k < count; ++k) {
      const double above = y[k] + sigma[k] * (activity[k] - u[k]);
      const double below = y[k] + sigma[k] * (activity[k] - l[k]);
      const double next = (above > 0 ? above : 0) + (below < 0 ? below : 0);
      if constexpr (measured) y_.move[first + k] = (y_.image[first + k] = next) - y[k];
      y[k] = anchor[k] + share * (2 * next - y[k] - anchor[k]);
    }
  };
  if (shared_part_.size() == 0)
    return matrices_.by_rows.sweep(reflected_, context_.threads(), update);
  multiply_rows(reflected_);
  update(0, static_cast<int>(product_.size()), product_.data());
}

template <bool measured>
void Halpern::step_gradient(double share) {
  const Csc P(matrices_.coupling);
  const double pace = gradient_step_ / (1 + gradient_step_);
  parallel_tiles(context_.threads(), P.columns, column_grain(matrices_.coupling),
                 [&](Index begin, Index end) {
                   for (Index j = begin; j < end; ++j) {
                     const double move = pace * (P.dot(j, reflected_.data()) - p_.now[j]);
                     if constexpr (measured) p_.image[j] = p_.now[j] + (p_.move[j] = move);
                     p_.now[j] = p_.anchor[j] + share * (p_.now[j] + 2 * move - p_.anchor[j]);
                   }
                 });
}

template <bool measured>
void Halpern::step() {
  ++steps_;
  const auto k = static_cast<double>(steps_since_restart_++);
  const double share = (k + 1) / (k + 2);
  matrices_.is_linear() ? step_variables<measured, false>(share)
                        : step_variables<measured, true>(share);
  step_multipliers<measured>(share);
  if (matrices_.coupling.nonZeros() > 0) step_gradient<measured>(share);
}

// ‖T(z) − z‖, in the norm in which T is firmly nonexpansive. The part in p is left out.
double Halpern::fixed_point_error() {
  const int threads = context_.threads();
  multiply_rows(x_.move);
  const auto dx = x_.move.array(), dy = y_.move.array();
  const double in_x = matrices_.sum_over_columns(threads, dx.square() / x_.step.array());
  return std::sqrt(std::abs(
      in_x + matrices_.sum_over_rows(threads, dy * (dy / y_.step.array() - 2 * product_.array()))));
}

void Halpern::run(int steps) {
  if (steps_since_restart_ == 0) {
    step<true>();
    first_error_ = last_error_ = fixed_point_error();
    if (--steps == 0) return;
  }
  while (--steps > 0) step<false>();
  step<true>();
  const double error = fixed_point_error();
  const bool rising = error > std::exchange(last_error_, error);
  if (error <= (rising ? necessary_decay : sufficient_decay) * first_error_ ||
      static_cast<double>(steps_since_restart_) >= longest_epoch * static_cast<double>(steps_)) {
    restart();
  }
}

void Halpern::restart() {
  const int threads = context_.threads();
  const auto travel = [](const Part& part, const Vector& weights) {
    return (part.image - part.anchor).array().square() * weights.array();
  };
  const double in_x = matrices_.sum_over_columns(threads, travel(x_, matrices_.column_weights));
  const double in_y = matrices_.sum_over_rows(threads, travel(y_, matrices_.row_weights));
  const double error = std::log(in_y / in_x) / 2 - std::log(weight_);
  if (std::isfinite(error)) {
    const double bounded = std::clamp(error, -largest_weight_error, largest_weight_error);
    weight_drift_ = integral_memory * weight_drift_ + bounded;
    weight_ *= std::exp(proportional_gain * bounded + integral_gain * weight_drift_);
  }
  if (matrices_.coupling.nonZeros() > 0) {
    multiply_transposed(matrices_.coupling, reflected_ = x_.image - x_.anchor, p_.move, threads);
    const double curvature = reflected_.dot(p_.move) / travel(x_, matrices_.coupling_weights).sum();
    if (curvature > 0)
      gradient_step_ =
          std::max(std::sqrt(gradient_step_ * std::sqrt(curvature)), least_gradient_step);
  }
  for (Part* part : {&x_, &y_, &p_}) part->now = part->anchor = part->image;
  steps_since_restart_ = 0;
  set_steps();
}

double Halpern::bytes() const {
  // For a variable: x, its anchor, step, cost and bounds; x and its reflection written; that read.
  const Index numbers = 9 * matrices_.columns.size() + 7 * matrices_.rows.size();
  return matrices_.by_rows.bytes() + matrices_.by_columns.bytes() +
         static_cast<double>(sizeof(double) * numbers);
}

}  // namespace saddle::internal::pdhg
