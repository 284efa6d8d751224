#include "explain/inspector/first_order.hpp"

#include "explain/inspector/subspace.hpp"
#include "linalg/csc.hpp"
#include "saddle/solver.hpp"

namespace saddle::internal::inspector {
namespace {

// A multiplier that should be zero comes out near the square root of a solve's tolerance.
constexpr double least_squares_tolerance = 1e-13;
// Of the gradient: a multiplier with this much of the wrong sign is rounding.
constexpr double wrong_sign_rounding = 1e-10;
// Of the tolerance: how well the linearized problem is solved.
constexpr double linearized_accuracy = 1e-3;

/// minimize ½‖d‖² + gᵀd subject to sign·Nᵀd ≤ 0. This is the steepest feasible descent, and its
/// multipliers are the ones sought.
Result steepest_descent(const Vector& gradient, const SparseMatrix& N, const ActiveSet& active,
                        const Context& context) {
  QuadraticProgram program{.P = identity(N.rows()),
                           .q = gradient,
                           .A = N.transpose(),
                           .l = Vector::Zero(N.cols()),
                           .u = Vector::Zero(N.cols())};
  for (Index a = 0; a < N.cols(); ++a) {
    if (active.sign(a) > 0) program.l[a] = -infinity;
    if (active.sign(a) < 0) program.u[a] = infinity;
  }
  Options options = context.nested_options(least_squares_tolerance);
  options.polish = true;
  return solve(program, options);
}

}  // namespace

ActiveSet active_set(const LocalModel& model, const Vector& multipliers, Tolerance tolerance) {
  const Tolerance near{std::sqrt(tolerance.absolute), std::sqrt(tolerance.relative)};
  ActiveSet active;
  for (Index k = 0; k < model.values.size(); ++k) {
    const auto touches = [&](double sign) {
      const double slack = model.slack(k, sign);
      return slack <= tolerance.allowed(model.terms[k]) ||
             (slack <= near.allowed(model.terms[k]) && slack < sign * multipliers[k]);
    };
    const bool lower = touches(-1);
    const bool upper = touches(1);
    if (!lower && !upper) continue;
    active.constraints.push_back(k);
    active.sides.push_back((lower && upper) || model.is_equality(k) ? BoundSide::both
                           : upper                                  ? BoundSide::upper
                                                                    : BoundSide::lower);
  }
  return active;
}

EstimatedMultipliers estimate_multipliers(const LocalModel& model, const ActiveSet& active,
                                          const Context& context) {
  EstimatedMultipliers estimate{Vector::Zero(model.values.size())};
  const double size = max_norm(model.gradient);
  if (active.constraints.empty() || size == 0) return estimate;

  const SparseMatrix N = model.unit_normals(active.constraints);
  const Vector gradient = model.gradient / size;
  Vector lambda = SaddleSystem(identity(N.rows()), N, context).solve(-gradient).lambda;
  bool signs_agree = true;
  for (Index a = 0; a < lambda.size(); ++a) {
    signs_agree = signs_agree && active.sign(a) * lambda[a] >= -wrong_sign_rounding;
  }
  if (!signs_agree) {
    const Result result = steepest_descent(gradient, N, active, context);
    const auto [primal, dual, gap] = result.residuals;
    estimate.exact = std::max({primal, dual, gap}) <= wrong_sign_rounding;
    lambda = result.y;
  }
  for (Index a = 0; a < lambda.size(); ++a) {
    const Index k = active.constraints[a];
    if (active.sign(a) * lambda[a] >= 0) estimate.values[k] = size * lambda[a] / model.lengths[k];
  }
  return estimate;
}

// They are those of the linearized problem, in the step d. A faint proximal term keeps it bounded.
EstimatedMultipliers least_gap_multipliers(const LocalModel& model, const Context& context) {
  const Index m = model.rows();
  const Index n = model.x.size();
  const Tolerance tolerance = context.tolerance();
  const double accuracy = linearized_accuracy * tolerance.allowed(1);
  const Vector below = (model.lower - model.values).cwiseMin(0.0);
  const Vector above = (model.upper - model.values).cwiseMax(0.0);
  const Vector proximal =
      accuracy * (1 + model.gradient.array().abs()) / (1 + model.x.array().abs());
  const Result step = solve(QuadraticProgram{.P = SparseMatrix(proximal.asDiagonal()),
                                             .q = model.gradient,
                                             .r = model.objective,
                                             .A = model.normals.leftCols(m).transpose(),
                                             .l = below.head(m),
                                             .u = above.head(m),
                                             .lb = below.tail(n),
                                             .ub = above.tail(n)},
                            context.nested_options(accuracy));
  const bool improves =
      step.residuals.primal <= accuracy &&
      model.objective - step.objective > tolerance.allowed(std::abs(model.objective));
  EstimatedMultipliers estimate{Vector(m + n), step.status == Status::optimal || improves};
  estimate.values << step.y, step.z;
  return estimate;
}

Vector with_bound_multipliers(const LocalModel& model, const Vector& y) {
  Vector multipliers = Vector::Zero(model.values.size());
  multipliers.head(y.size()) = y;
  const Vector rest = model.stationarity(multipliers);
  for (Index j = 0, k = y.size(); j < rest.size(); ++j, ++k) {
    // Far from its bound, a multiplier would cost more in complementarity than it saves.
    if (model.slack(k, -rest[j]) < 1) multipliers[k] = -rest[j];
  }
  return multipliers;
}

double largest_complementarity(const LocalModel& model, const Vector& multipliers) {
  double largest = 0;
  for (Index k = 0; k < multipliers.size(); ++k) {
    if (multipliers[k] == 0 || model.is_equality(k)) continue;
    largest = std::max(largest, std::abs(multipliers[k] * model.slack(k, multipliers[k])));
  }
  return largest;
}

}  // namespace saddle::internal::inspector
