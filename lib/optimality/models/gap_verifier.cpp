#include "optimality/models/gap_verifier.hpp"

#include <algorithm>

#include "prox/loss/problem.hpp"

namespace saddle::internal::fit {

GapVerifier::GapVerifier(const Samples& task)
    : task_(task), scores_(task.X.rows()), gradient_(task.features()) {
  if (task.settings.l1 == 0 && task.settings.l2 == 0) sizes_.resize(2 * task.features());
  if (loss::classifies(task.settings.loss)) return;

  Eigen::Vector<double, 1> sum(task.settings.intercept ? task.labels.sum() : 0);
  task.sum_over_samples(sum);
  const double mean = task.weight() * sum[0];
  sum[0] = 0;
  for (const double label : task.labels) sum[0] += task.loss().value(mean, label);
  task.sum_over_samples(sum);
  const double rounded = machine_epsilon * mean * mean;
  if (sum[0] + rounded > 0) unit_ = std::min(task.weight() * sum[0] + rounded, 1.0);
}

Point GapVerifier::origin() const {
  return {.x = Vector::Zero(task_.variables()), .y = Vector::Zero(task_.X.rows())};
}

void GapVerifier::score(const Vector& x) {
  const Csc X(task_.X);
  scores_.setZero();
  for (Index j = 0; j < X.columns; ++j) {
    if (x[j] != 0) loss::add_column(X, j, x[j], scores_.data());
  }
  task_.sum_over_features(scores_);
  if (task_.settings.intercept) scores_.array() += x[X.columns];
}

void GapVerifier::set_slopes(Point& point) {
  score(point.x);
  const loss::SampleLoss loss = task_.loss();
  for (Index i = 0; i < scores_.size(); ++i) {
    point.y[i] = loss.expand(scores_[i], task_.labels[i]).slope;
  }
}

// The domain of ℓ* is an interval around 0, so shrinking the heavier sign keeps α inside it.
void GapVerifier::tidy_slopes(Vector& slopes) const {
  const loss::SampleLoss loss = task_.loss();
  for (Index i = 0; i < slopes.size(); ++i) {
    slopes[i] = loss.nearest_slope(slopes[i], task_.labels[i]);
  }
  if (!task_.settings.intercept) return;
  Eigen::Vector2d mass(slopes.cwiseMax(0.0).sum(), -slopes.cwiseMin(0.0).sum());
  task_.sum_over_samples(mass);
  const double positive = mass[0] > mass[1] ? mass[1] / mass[0] : 1;
  const double negative = mass[1] > mass[0] ? mass[0] / mass[1] : 1;
  for (double& slope : slopes) slope *= slope > 0 ? positive : negative;
}

GapVerifier::Penalty GapVerifier::weigh_penalty(const Vector& x) const {
  const double l1 = task_.settings.l1;
  const double l2 = task_.settings.l2;
  Eigen::Vector3d sums = Eigen::Vector3d::Zero();
  for (Index j = 0; j < gradient_.size(); ++j) {
    const double w = x[j];
    const double within = std::clamp(gradient_[j], -l1, l1);
    const double rest = gradient_[j] - within + l2 * w;
    // The gap as two terms that are never negative, so that nothing large cancels.
    const double gap = l1 * std::abs(w) + within * w + (l2 > 0 ? 0.5 * rest * rest / l2 : 0);
    sums += Eigen::Vector3d(l1 * std::abs(w) + 0.5 * l2 * w * w, gap, w * gradient_[j]);
  }
  task_.sum_over_features(sums);
  const double largest = max_norm(gradient_);
  return {sums[0], sums[1], sums[2], task_.pool.max(std::isnan(largest) ? infinity : largest)};
}

double GapVerifier::loss_gap(const Vector& slopes, double scale) const {
  const loss::SampleLoss loss = task_.loss();
  Eigen::Vector<double, 1> sum(0.0);
  for (Index i = 0; i < scores_.size(); ++i) {
    sum[0] += loss.fenchel_gap(scores_[i], task_.labels[i], scale * slopes[i]);
  }
  task_.sum_over_samples(sum);
  return task_.weight() * sum[0];
}

// Of g = 0. A column of tiny numbers is held to a tolerance on its own scale.
Violation GapVerifier::stationarity(const Vector& slopes, Tolerance tolerance) {
  const Csc X(task_.X);
  const Index n = X.columns;
  sizes_.setZero();
  for (Index j = 0; j < n; ++j) {
    static_cast<void>(X.dot(j, slopes.data(), sizes_[j]));
    sizes_[n + j] = loss::column_square(X, j);
  }
  task_.sum_over_samples(sizes_);
  sizes_ *= task_.weight();
  Violation violation(tolerance);
  for (Index j = 0; j < n; ++j) {
    const double scale = sizes_[n + j] > 0 ? std::min(std::sqrt(sizes_[n + j]), 1.0) : 1;
    violation.add(std::abs(gradient_[j]) / scale,
                  {.terms = sizes_[j] / scale, .unit = std::sqrt(unit_)});
  }
  violation.relative = task_.pool.max(violation.relative);
  violation.firm_excess = violation.excess = task_.pool.max(violation.excess);
  return violation;
}

Assessment GapVerifier::assess(Point& point, Tolerance tolerance) {
  const double l1 = task_.settings.l1;
  const double l2 = task_.settings.l2;
  score(point.x);
  tidy_slopes(point.y);
  multiply_transposed(task_.X, point.y, gradient_);
  task_.sum_over_samples(gradient_);
  gradient_ *= task_.weight();

  const loss::SampleLoss loss = task_.loss();
  Eigen::Vector<double, 1> losses(0.0);
  for (Index i = 0; i < scores_.size(); ++i) losses[0] += loss.value(scores_[i], task_.labels[i]);
  task_.sum_over_samples(losses);
  const Penalty penalty = weigh_penalty(point.x);
  const double objective = task_.weight() * losses[0] + penalty.value;

  Violation dual(tolerance);
  double gap = infinity;
  if (l2 > 0) gap = loss_gap(point.y, 1) + penalty.gap;
  if (l1 > 0) {
    // R* vanishes where ‖g‖∞ ≤ l1. Without l2 it is infinite elsewhere, and with little it is huge.
    const double scale = std::min(l1 / penalty.largest, 1.0);
    const double scaled_gap = loss_gap(point.y, scale) + penalty.value + scale * penalty.product;
    if (!(scaled_gap >= gap)) point.y *= scale;
    gap = std::min(scaled_gap, gap);
  }
  if (l1 == 0 && l2 == 0) {
    dual = stationarity(point.y, tolerance);
    gap = loss_gap(point.y, 1) + std::abs(penalty.product);
  }
  // A perfect fit has no digits to find, so no aim goes below the unit.
  const ObjectiveSize size{objective, std::max(objective, unit_), unit_};
  return {Violation(tolerance), dual, ObjectiveError(gap), size, tolerance};
}

}  // namespace saddle::internal::fit
