#include "optimality/convex/drift.hpp"

#include "core/bounds.hpp"
#include "core/partition.hpp"
#include "linalg/csc.hpp"

namespace saddle::internal {
namespace {

/// A proof's equations must hold to this much of its own size. The verifier weighs them against the
/// margin instead, which huge bounds or costs can inflate.
constexpr double resemblance = 1e-6;

/// How fast a value that changes at this rate leaves its bounds behind.
double escape_rate(double rate, double lower, double upper) {
  return std::abs(supported(rate, lower, upper));
}

}  // namespace

Drift::Drift(const ConicForm& problem)
    : problem_(problem), difference_(problem.origin()), activity_(problem.l.size()) {}

bool Drift::offer(const Point& earlier, const Point& later, Monitor& monitor) {
  difference_.x = later.x - earlier.x;
  difference_.y = later.y - earlier.y;
  const auto all = [&](bool holds) { return !partition_of(problem_).any(!holds); };
  return (all(resembles_farkas_proof()) && monitor.offer_infeasibility(difference_)) ||
         (all(resembles_ray()) && monitor.offer_ray(difference_));
}

bool Drift::resembles_farkas_proof() {
  Vector& y = difference_.y;
  for (Index i = 0; i < problem_.linear_rows(); ++i)
    y[i] = supported(y[i], problem_.l[i], problem_.u[i]);
  const double allowed = resemblance * partition_of(problem_).max(max_norm(y));
  if (!(allowed > 0)) return false;
  const Csc A(problem_.A);
  for (Index j = 0; j < A.columns; ++j) {
    const double needed = -A.dot(j, y.data());
    difference_.z[j] = supported(needed, problem_.lb[j], problem_.ub[j]);
    if (std::abs(needed - difference_.z[j]) > allowed) return false;
  }
  return true;
}

bool Drift::resembles_ray() {
  const Vector& x = difference_.x;
  const Partition& partition = partition_of(problem_);
  if (!(partition.sum(problem_.q.dot(x)) < 0)) return false;
  const double allowed = resemblance * partition.max(max_norm(x));
  const Csc P(problem_.P);
  bool resisted = false;
  for (Index j = 0; j < x.size() && !resisted; ++j) {
    resisted = escape_rate(x[j], problem_.lb[j], problem_.ub[j]) > allowed ||
               std::abs(P.dot(j, x.data())) > allowed;
  }
  if (partition.any(resisted)) return false;
  multiply(problem_.A, x, activity_);
  partition.add_up(partition.of_rows(activity_));
  for (Index i = 0; i < problem_.linear_rows(); ++i) {
    if (escape_rate(activity_[i], problem_.l[i], problem_.u[i]) > allowed) return false;
  }
  return true;
}

}  // namespace saddle::internal
