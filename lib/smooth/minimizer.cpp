#include "smooth/minimizer.hpp"

#include "linalg/csc.hpp"

namespace saddle::internal {
namespace {

// A variable this near a bound that it is pressed against is held, lest it cut every step short.
constexpr double holding_distance = 1e-6;

}  // namespace

Minimizer::Minimizer(Objective& objective, SearchDirection& direction, const Box& box,
                     LineSearch search)
    : objective_(objective), direction_(direction), box_(box), search_(search) {
  for (Vector* vector : {&free_gradient_, &d_, &trial_, &s_, &y_}) vector->setZero(box.lb.size());
}

void Minimizer::start(ConstVectorView x) {
  bounded_ = !box_.is_whole_space();
  free_.setOnes(x.size());
  x_ = x;
  value_ = objective_.value(x_);
  gradient_ = objective_.gradient(x_);
  stationarity_ = box_.stationarity(x_, gradient_);
  step_length_ = predicted_change_ = 0;
  progress_.reset();
}

double Minimizer::value(double t) {
  trial_ = x_ + t * d_;
  if (bounded_) box_.project(trial_);
  trial_value_ = std::isfinite(trial_.sum()) ? objective_.value(trial_) : infinity;
  return trial_value_;
}

double Minimizer::slope() { return slope_at(trial_, objective_.gradient(trial_)); }

double Minimizer::slope_at(const Vector& x, const Vector& gradient) const {
  if (!bounded_) return gradient.dot(d_);
  double sum = 0;
  for (Index j = 0; j < x.size(); ++j) {
    const bool stopped = x[j] == (d_[j] < 0 ? box_.lb[j] : box_.ub[j]);
    sum += gradient[j] * (stopped ? 0 : d_[j]);  // a product, so that an infinite entry still shows
  }
  return sum;
}

bool Minimizer::find_free_variables() {
  for (Index j = 0; j < x_.size(); ++j) {
    const double g = gradient_[j];
    const double distance = g > 0 ? x_[j] - box_.lb[j] : box_.ub[j] - x_[j];
    free_[j] = distance <= std::min(holding_distance, std::abs(g)) ? 0 : 1;
  }
  free_gradient_ = gradient_.cwiseProduct(free_);
  return free_.minCoeff() == 1;
}

double Minimizer::search(bool steepest) {
  const bool whole = !bounded_ || find_free_variables();
  const Vector& gradient = whole ? gradient_ : free_gradient_;
  if (steepest) d_ = -gradient_;
  const bool scaled = !steepest && direction_.compute({x_, gradient, free_, whole}, d_);
  for (Index j = 0; j < x_.size() && !whole && !steepest; ++j) {
    if (free_[j] == 0) d_[j] = (gradient_[j] > 0 ? box_.lb[j] : box_.ub[j]) - x_[j];
  }

  const double slope = slope_at(x_, gradient_);
  if (!(slope < 0 && slope > -infinity)) return 0;
  // A direction with no length of its own is expected to gain twice what the last step did.
  double t = 1;
  if (!scaled) {
    t = predicted_change_ < 0 && !steepest ? 2 * predicted_change_ / slope : 1 / max_norm(d_);
  }
  t = search_line(*this, search_, {0, value_, slope}, t, direction_.curvature());
  predicted_change_ = t * slope;
  return trial_ == x_ ? 0 : t;
}

bool Minimizer::step() {
  if (progress_.stalled()) return false;
  step_length_ = search(false);
  if (step_length_ == 0) {
    direction_.reset();
    step_length_ = search(true);
    if (step_length_ == 0) return false;
  }
  const Vector& gradient = objective_.gradient(trial_);
  s_ = trial_ - x_;
  y_ = gradient - gradient_;
  x_.swap(trial_);
  gradient_ = gradient;
  value_ = trial_value_;
  stationarity_ = bounded_ ? box_.stationarity(x_, gradient_) : max_norm(gradient_);
  direction_.update(s_, y_);
  progress_.record({stationarity_}, value_);
  return true;
}

}  // namespace saddle::internal
