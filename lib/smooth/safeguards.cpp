#include "smooth/safeguards.hpp"

#include "linalg/csc.hpp"
#include "linalg/data_size.hpp"
#include "smooth/differences.hpp"

namespace saddle::internal {
namespace {

// Of a variable's size: enough to leave a saddle point in a few steps, too little to change basins.
constexpr double nudge_size = 0.05;
constexpr int most_nudge_trials = 20;

// The violation is stationary in a variable if moving that by its own size would gain less than
// this share of it, or if the rows that pull on the variable cancel to this share.
constexpr double stationary_share = 1e-6;

}  // namespace

bool diverges(ConstVectorView x) { return max_norm(x) >= infinite_bound; }

void nudge(Evaluator& evaluator, VectorView x) {
  Vector trial(x.size());
  double size = nudge_size;
  for (int count = 0; count < most_nudge_trials; ++count, size /= -2) {
    for (Index j = 0; j < x.size(); ++j) {
      trial[j] = x[j] + size * irregular(j) * std::max(1.0, std::abs(x[j]));
    }
    evaluator.box().push_inside(trial, std::abs(size) / 2);
    if (std::isfinite(evaluator.objective(trial) + evaluator.constraints(trial).sum()) &&
        evaluator.is_differentiable(trial)) {
      x = trial;
      return;
    }
  }
}

Vector row_weights(const SparseMatrix& J, double size) {
  return size * row_norms_of(J).cwiseMax(size).cwiseInverse();
}

bool violation_is_stationary(Evaluator& evaluator, ConstVectorView x, const Vector& weights,
                             Tolerance tolerance) {
  const NonlinearProgram& problem = evaluator.problem();
  const Vector& c = evaluator.constraints(x);
  const Vector violation = c - c.cwiseMax(problem.l).cwiseMin(problem.u);
  if ((violation.array().abs() <= tolerance.absolute + tolerance.relative * c.array().abs())
          .all()) {
    return false;
  }
  const Vector pull = violation.cwiseProduct(weights.cwiseAbs2());
  const double squared = max_norm(violation.cwiseProduct(pull));
  const Csc J(evaluator.jacobian(x));
  for (Index j = 0; j < x.size(); ++j) {
    double terms = 0;
    const double slope = J.dot(j, pull.data(), terms);
    const double room = slope > 0 ? x[j] - problem.lb[j] : problem.ub[j] - x[j];
    const double gain = std::abs(slope) * std::min(room, std::max(1.0, std::abs(x[j])));
    if (!(gain <= stationary_share * squared || std::abs(slope) <= stationary_share * terms)) {
      return false;
    }
  }
  return true;
}

}  // namespace saddle::internal
