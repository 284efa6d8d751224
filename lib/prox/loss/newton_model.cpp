#include "prox/loss/newton_model.hpp"

#include <algorithm>
#include <utility>

namespace saddle::internal::loss {
namespace {

// A Newton step need not be exact, and the next one starts from a better model.
constexpr int most_sweeps = 40;
// A sweep that leaves more than this of the squared violation has begun to crawl.
constexpr double crawling = 0.4;
// Sweeps between two solves on a face; the signs need a few to settle.
constexpr int sweeps_for_each_face = 3;
// Conjugate gradient iterations: few where the face may be wrong, many where there is only one.
constexpr int iterations_on_face = 30;
constexpr int iterations_without_l1 = 500;
// A zero weight with a partial derivative under this fraction of l1 sits out the other sweeps.
constexpr double settled = 0.8;

}  // namespace

NewtonModel::NewtonModel(const Problem& problem, Hessian& hessian, bool sweeps_only)
    : problem_(problem), hessian_(hessian), sweeps_only_(sweeps_only) {
  const Index n = problem.samples.features();
  live_.reserve(n);
  face_.reserve(n);
  for (Vector* v :
       {&linear_, &step_, &downhill_, &correction_, &residual_, &direction_, &product_}) {
    v->resize(n + 1);
  }
  image_.values.resize(std::max(n, problem.samples.count()));
  scratch_.values.resize(image_.values.size());
}

const Vector& NewtonModel::minimize(std::span<const int> working, const Vector& x,
                                    const Vector& gradient, double forcing) {
  const Index n = problem_.samples.features();
  const double intercept_step = -gradient[n] / hessian_.intercept_curvature();
  double violation = 0;
  for (const int j : working) {
    step_[j] = 0;
    linear_[j] = gradient[j] + hessian_.coupling(j) * intercept_step;
    const double slope = least_subgradient(x[j], linear_[j], problem_.l1);
    violation += slope * slope / hessian_.diagonal(j);
  }
  hessian_.clear(image_);
  live_.assign(working.begin(), working.end());

  const double target = forcing * forcing * violation;
  if (problem_.l1 == 0 && !sweeps_only_) {
    minimize_on_face(x, target);
  } else {
    for (int count = 0, since_face = 0; count < most_sweeps && violation > target; ++count) {
      const double before = std::exchange(violation, sweep(x));
      const bool slow = violation > std::max(crawling * before, target);
      if (++since_face >= sweeps_for_each_face && slow && !sweeps_only_) {
        minimize_on_face(x, target);
        since_face = 0;
      }
    }
  }
  step_[n] = problem_.intercept ? intercept_step - image_.along : 0;
  return step_;
}

// Returns the squared violation that it met on its way.
double NewtonModel::sweep(const Vector& w) {
  problem_.checkpoint();
  double violation = 0;
  std::size_t kept = 0;
  for (const int j : live_) {
    const double slope = partial(j);
    const double curvature = hessian_.diagonal(j);
    const double before = w[j] + step_[j];
    const double after =
        scalar::soft_threshold(before - slope / curvature, problem_.l1 / curvature);
    if (after != before) {
      hessian_.add(j, after - before, image_);
      step_[j] = after - w[j];
      violation += curvature * (after - before) * (after - before);
    }
    if (before != 0 || std::abs(slope) >= settled * problem_.l1) live_[kept++] = j;
  }
  live_.resize(kept);
  return violation;
}

void NewtonModel::minimize_on_face(const Vector& w, double target) {
  const bool smooth = problem_.l1 == 0;
  face_.clear();
  for (const int j : live_) {
    const double weight = w[j] + step_[j];
    if (weight == 0 && !smooth) continue;
    face_.push_back(j);
    downhill_[j] = smooth ? -linear_[j] : -least_subgradient(weight, partial(j), problem_.l1);
  }
  if (face_.empty()) return;
  if (!hessian_.solve(face_, downhill_, correction_)) {
    conjugate_gradients(target, smooth ? iterations_without_l1 : iterations_on_face);
  }

  if (smooth) {
    // This is the whole solve, so of the image only the intercept's part is still needed.
    for (const int j : face_) {
      step_[j] = correction_[j];
      image_.along += step_[j] * hessian_.coupling(j) / hessian_.intercept_curvature();
    }
    return;
  }
  // As far as the first change of sign the model is sure to fall. Further, it often does.
  double sure = 1;
  for (const int j : face_) {
    const double weight = w[j] + step_[j];
    if (weight * correction_[j] < 0) sure = std::min(sure, -weight / correction_[j]);
  }
  for (const double length : {1.0, 0.3, 0.1, 0.0}) {
    if (try_move(w, std::max(length, sure)) || length <= sure) return;
  }
}

// Moves along the correction, stopping each weight at zero, if that lowers the model.
bool NewtonModel::try_move(const Vector& w, double length) {
  for (const int j : face_) {
    const double weight = w[j] + step_[j];
    const bool crosses = weight * correction_[j] < 0 && -weight / correction_[j] <= length;
    direction_[j] = crosses ? -weight : length * correction_[j];
  }
  multiply_on_face(direction_);
  double change = 0;
  for (const int j : face_) change += direction_[j] * (0.5 * product_[j] - downhill_[j]);
  if (!(change < 0)) return false;
  for (const int j : face_) {
    hessian_.add(j, direction_[j], image_);
    step_[j] = (w[j] + step_[j] + direction_[j]) - w[j];
  }
  return true;
}

void NewtonModel::multiply_on_face(const Vector& p) {
  problem_.checkpoint();
  hessian_.clear(scratch_);
  for (const int j : face_) hessian_.add(j, p[j], scratch_);
  for (const int j : face_) product_[j] = hessian_.entry(j, p[j], scratch_);
}

void NewtonModel::conjugate_gradients(double target, int most_iterations) {
  double violation = 0;
  // Leaves the preconditioned residual in `product_`, and returns its product with the residual.
  const auto precondition = [&] {
    double inner = violation = 0;
    for (const int j : face_) {
      product_[j] = residual_[j] / hessian_.preconditioner(j);
      inner += residual_[j] * product_[j];
      violation += residual_[j] * residual_[j] / hessian_.diagonal(j);
    }
    return inner;
  };
  for (const int j : face_) {
    correction_[j] = direction_[j] = 0;
    residual_[j] = downhill_[j];
  }
  double inner = infinity;
  for (int count = 0; count < most_iterations; ++count) {
    const double before = std::exchange(inner, precondition());
    if (count > 0 && violation <= target) return;
    const double memory = inner / before;
    for (const int j : face_) direction_[j] = product_[j] + memory * direction_[j];
    multiply_on_face(direction_);
    double curvature = 0;
    for (const int j : face_) curvature += direction_[j] * product_[j];
    if (!(curvature > 0)) return;
    const double length = inner / curvature;
    for (const int j : face_) {
      correction_[j] += length * direction_[j];
      residual_[j] -= length * product_[j];
    }
  }
}

}  // namespace saddle::internal::loss
