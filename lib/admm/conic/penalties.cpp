#include "admm/conic/penalties.hpp"

#include <algorithm>
#include <cmath>

namespace saddle::internal::conic {
namespace {

/// An equality is always active, and a constraint with no bounds never is.
constexpr double equality_weight = 1e4;
constexpr double free_weight = 1e-5;

/// Other weights move by this factor at a time, and stay within this factor of 1: a wrong guess
/// takes about as many steps to undo as its weight is large.
constexpr double weight_step = 5;
constexpr double weight_range = 1e3;

/// The same two for the common ρ. Alone, a change by less than the last is not worth a
/// factorization.
constexpr double common_step = 10;
constexpr double common_range = 1e6;
constexpr double worthwhile_change = 2;

double within_factor(double value, double center, double factor) {
  return std::clamp(value, center / factor, center * factor);
}

}  // namespace

Penalties::Penalties(const ConicForm& program)
    : problem_(program), bounded_(problem_.q.size() + problem_.l.size() - program.cone_rows) {
  for (Vector* vector :
       {&weights_, &earlier_weights_, &values_, &z_, &y_, &marked_z_, &marked_y_}) {
    vector->setZero(bounded_ + program.cone_rows);
  }
}

std::pair<double, double> Penalties::bounds(Index constraint) const {
  const Index row = constraint - problem_.q.size();
  if (row < 0) return {problem_.lb[constraint], problem_.ub[constraint]};
  return {problem_.l[row], problem_.u[row]};
}

void Penalties::reset(double penalty) {
  common_ = first_common_ = penalty;
  weights_.setOnes();
  for (Index i = 0; i < bounded_; ++i) {
    const auto [lower, upper] = bounds(i);
    if (lower == upper) weights_[i] = equality_weight;
    if (std::isinf(lower) && std::isinf(upper)) weights_[i] = free_weight;
  }
  values_ = common_ * weights_;
}

bool Penalties::adapt(Splitting& splitting) {
  splitting.split(z_, y_);
  // Going half the way, on a logarithmic scale, damps the noise in the measure.
  const double factor = within_factor(std::sqrt(imbalance()), 1, common_step);
  const double balanced = within_factor(common_ * factor, first_common_, common_range);
  earlier_weights_ = weights_;
  revise_bound_weights();
  revise_cone_weights();
  marked_z_.swap(z_);
  marked_y_.swap(y_);
  const bool close = within_factor(balanced, common_, worthwhile_change) == balanced;
  if (close && weights_ == earlier_weights_) return false;
  common_ = balanced;
  values_ = common_ * weights_;
  return true;
}

bool Penalties::at_limit() const {
  return common_ >= first_common_ * common_range || common_ <= first_common_ / common_range;
}

// The factor by which ρ would have to change for both to have moved equally far.
double Penalties::imbalance() const {
  const double primal = ((z_ - marked_z_).array().square() * values_.array()).sum();
  const double dual = ((y_ - marked_y_).array().square() / values_.array()).sum();
  const double ratio = std::sqrt(dual / primal);
  return std::isnan(ratio) ? 1 : ratio;
}

void Penalties::revise_bound_weights() {
  for (Index i = 0; i < bounded_; ++i) {
    const auto [lower, upper] = bounds(i);
    if (lower == upper || (std::isinf(lower) && std::isinf(upper))) continue;
    double& weight = weights_[i];
    if (y_[i] * marked_y_[i] > 0) {
      weight = std::min(weight * weight_step, weight_range);
    } else if (y_[i] == 0 && marked_y_[i] == 0) {
      weight = std::max(weight / weight_step, 1 / weight_range);
    } else {
      weight = 1;
    }
  }
}

void Penalties::revise_cone_weights() {
  Index first = bounded_;
  for (const Cone& cone : problem_.cones) {
    const auto part = [&](const Vector& all) { return all.segment(first, cone.size); };
    const auto apex = problem_.l.segment(first - problem_.q.size(), cone.size);
    const double multipliers = part(y_).norm() + part(marked_y_).norm();
    const double slack = (part(z_) - apex).norm() + (part(marked_z_) - apex).norm();
    const double weight = weights_[first];
    // Half the way from the common ρ to their ratio, on a logarithmic scale.
    const double ideal = std::sqrt(multipliers / (slack * common_));
    if (ideal < weight / worthwhile_change || ideal > weight * worthwhile_change) {
      const double next = within_factor(within_factor(ideal, weight, weight_step), 1, weight_range);
      weights_.segment(first, cone.size).setConstant(next);
    }
    first += cone.size;
  }
}

}  // namespace saddle::internal::conic
