#include "explain/inspector/second_order.hpp"

#include "explain/inspector/curvature.hpp"
#include "explain/inspector/subspace.hpp"
#include "linalg/csc.hpp"
#include "smooth/krylov.hpp"

namespace saddle::internal::inspector {
namespace {

// Curvature under this share of the Hessian's norm is not told from none: where the Hessian is
// given, where it is a difference of gradients, and where it is a difference of differences.
constexpr double exact_resolution = 1e-9;
constexpr double differenced_resolution = 1e-5;
constexpr double twice_differenced_resolution = 1e-3;
constexpr double beyond_differences = 1e-4;

/// The critical cone, if an inequality stays active just when its multiplier's pull on the gradient
/// is above `least_pull`.
PolyhedralCone critical_cone(const LocalModel& model, const ActiveSet& active,
                             const Vector& multipliers, double least_pull) {
  Indices fixed;
  Indices one_sided;
  std::vector<double> inward;
  for (std::size_t a = 0; a < active.constraints.size(); ++a) {
    const Index k = active.constraints[a];
    if (active.sign(a) == 0 || std::abs(multipliers[k]) * model.lengths[k] > least_pull) {
      fixed.push_back(k);
    } else {
      one_sided.push_back(k);
      inward.push_back(-active.sign(a));
    }
  }
  PolyhedralCone cone{model.unit_normals(fixed), model.unit_normals(one_sided)};
  scale(cone.one_sided, Vector::Ones(model.x.size()),
        Eigen::Map<Vector>(inward.data(), std::ssize(inward)));
  return cone;
}

/// The point is only near a KKT point. This is how much the Hessian may differ there, judged by one
/// Newton step towards it. It keeps x³ at x = 10⁻⁴ from passing as a minimum.
double hessian_uncertainty(const LocalModel& model, const ActiveSet& active,
                           const Vector& multipliers, const SparseMatrix& H,
                           const Context& context) {
  SaddleSystem newton(H, model.unit_normals(active.constraints), context);
  const auto [step, change] =
      newton.solve(-model.stationarity(multipliers), active.distances(model));
  if (!step.allFinite() || !change.allFinite()) return infinity;
  Vector moved = multipliers;
  moved(active.constraints) += change.cwiseQuotient(model.lengths(active.constraints));
  const double difference =
      column_norm(LocalModel(model.evaluator, model.x + step).hessian(moved) - H);
  // At a double root one step covers half the way.
  return std::isnan(difference) ? infinity : 4 * difference;
}

double resolution(const LocalModel& model, const Vector& multipliers, const SparseMatrix& H) {
  const NonlinearProgram& problem = model.evaluator.problem();
  // The objective's own curvature may cancel the constraints'.
  const double size = std::max(column_norm(H), column_norm(model.hessian(0 * model.values)));
  if (problem.hessian) return size > 0 ? exact_resolution * size : exact_resolution;
  const bool has_gradients =
      problem.gradient && (problem.jacobian || model.evaluator.nonlinear_rows() == 0);
  const double rounding =
      has_gradients ? differenced_resolution * (1 + size + max_norm(model.gradient))
                    : twice_differenced_resolution * (1 + size + std::abs(model.objective));
  // A difference also errs by as much as the Hessian changes over its step, which is under this
  // one.
  const Vector signs =
      Vector::NullaryExpr(model.x.size(), [](Index j) { return irregular(j); }).cwiseSign();
  const Vector step = beyond_differences * signs.cwiseProduct(model.x.cwiseAbs().cwiseMax(1.0));
  const double change =
      column_norm(LocalModel(model.evaluator, model.x + step).hessian(multipliers) - H);
  return std::isnan(change) ? infinity : rounding + change;
}

Verdict decide(bool holds, bool fails) {
  return holds ? Verdict::holds : fails ? Verdict::fails : Verdict::undecided;
}

}  // namespace

SecondOrder second_order(const LocalModel& model, const ActiveSet& active,
                         const Vector& multipliers, bool quadratic, const Context& context) {
  // A multiplier between these may or may not be zero. Each claim must hold on the less favorable
  // cone: a proof on the wide one, and a counterexample on the narrow one.
  const double gradient = max_norm(model.gradient);
  const Tolerance tolerance = context.tolerance();
  const double faint = tolerance.allowed(gradient);
  const double firm = std::max(std::sqrt(tolerance.allowed(1)) * (1 + gradient), faint);
  const PolyhedralCone wide = critical_cone(model, active, multipliers, firm);
  const PolyhedralCone narrow = critical_cone(model, active, multipliers, faint);

  SecondOrder found;
  found.strict_complementarity = decide(wide.one_sided.cols() == 0, narrow.one_sided.cols() > 0);
  if (!model.evaluator.has_hessian() && model.x.size() > most_dense_variables) return found;
  const SparseMatrix H = model.hessian(multipliers);
  if (!std::isfinite(column_norm(H))) return found;
  const double flat = resolution(model, multipliers, H);
  const double doubt = quadratic ? 0 : hessian_uncertainty(model, active, multipliers, H, context);
  const double threshold = flat + doubt;
  if (std::isinf(threshold)) return found;

  const LeastCurvature on_wide = least_curvature(H, wide, threshold, context);
  const bool same_cone = wide.fixed.cols() == narrow.fixed.cols();
  const LeastCurvature on_narrow = same_cone || on_wide.at_least > threshold
                                       ? on_wide
                                       : least_curvature(H, narrow, threshold, context);
  const bool sharp = doubt <= flat && model.evaluator.problem().hessian;
  found.sufficient =
      decide(on_wide.at_least > threshold, on_narrow.at_most <= (sharp ? flat : -threshold));
  found.necessary =
      decide(on_wide.at_least >= (sharp ? -threshold : threshold), on_narrow.at_most < -threshold);
  if (found.necessary != Verdict::fails) return found;
  found.direction = on_narrow.direction;

  // An inequality with a multiplier lets the objective rise at first order. With none, the same
  // multipliers, negated, serve −f.
  const auto equalities = std::ranges::count(active.sides, BoundSide::both);
  found.strict_maximum = narrow.fixed.cols() == equalities &&
                         least_curvature(-H, narrow, threshold, context).at_least > threshold;
  return found;
}

}  // namespace saddle::internal::inspector
