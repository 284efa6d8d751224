#include "saddle/inspect.hpp"

#include <array>

#include "core/cone_validation.hpp"
#include "core/error.hpp"
#include "core/validation.hpp"
#include "explain/inspector/inspector.hpp"
#include "kkt/convexity.hpp"
#include "optimality/cone_verifier.hpp"

namespace saddle {
namespace internal::inspector {
namespace {

Options as_options(const InspectOptions& options) {
  return {.abs_tol = options.abs_tol,
          .rel_tol = options.rel_tol,
          .time_limit = options.time_limit,
          .threads = options.threads};
}

Vector required_x(const Point& point, Index size) {
  if (point.x.size() == 0 && size > 0) refuse("there is no x to inspect");
  return checked_vector(point.x, size, "x");
}

/// With every part at the size that the verifier expects.
Point completed(const Point& given, const Verifier& verifier) {
  const Point sizes = verifier.origin();
  return {
      checked_vector(given.x, sizes.x.size(), "x"), checked_vector(given.y, sizes.y.size(), "y"),
      checked_vector(given.z, sizes.z.size(), "z"), checked_vector(given.w, sizes.w.size(), "w"),
      checked_vector(given.v, sizes.v.size(), "v")};
}

bool has_crossed_bounds(const QuadraticProgram& standard) {
  return (standard.l.array() > standard.u.array()).any() ||
         (standard.lb.array() > standard.ub.array()).any();
}

bool is_convex(const CheckedConeProgram& problem, Context& context) try {
  const auto curves_down = [&](const auto& part) {
    return negative_curvature(part.P, context).has_value();
  };
  return !curves_down(problem.qp) &&
         std::ranges::none_of(problem.quadratic_constraints, curves_down);
} catch (const Interruption&) {
  return false;
}

Inspection inspect_cones(const ConeProgram& problem, const Point& given, Context& context) {
  const CheckedConeProgram checked = standard_form(problem);
  const Vector x = required_x(given, checked.qp.q.size());
  ConeVerifier verifier(checked, context);
  Inspection found{completed(given, verifier)};
  const Assessment assessment = verifier.assess(found, context.tolerance());

  Violation bounds(context.tolerance());  // the verifier has moved x onto them
  for (Index j = 0; j < x.size(); ++j) bounds.add(std::abs(found.x[j] - x[j]), std::abs(x[j]));
  found.x = x;
  found.objective = problem.sense == Sense::maximize ? -assessment.objective : assessment.objective;
  found.residuals = assessment.residuals;
  found.residuals.primal = std::max(found.residuals.primal, bounds.relative);

  const bool feasible = assessment.feasible && bounds.excess <= 1;
  const bool has_multipliers =
      given.y.size() + given.z.size() + given.w.size() + given.v.size() > 0;
  found.feasible = verdict(feasible);
  if (!feasible) {
    found.kkt = Verdict::fails;
    found.kind = PointKind::infeasible;
    found.message = "The point violates a constraint.";
  } else if (!assessment.optimal()) {
    if (has_multipliers) found.kkt = Verdict::fails;
    found.message = has_multipliers
                        ? "The point is feasible; these multipliers do not show it optimal."
                        : "The point is feasible; only multipliers could show it optimal.";
  } else if (found.kkt = Verdict::holds; is_convex(checked, context)) {
    found.kind = in_sense(PointKind::minimum, problem.sense);
    found.message = "A KKT point of a convex problem is a global optimum.";
  } else {
    found.message = "It is a KKT point, but the problem was not shown to be convex.";
  }
  return found;
}

}  // namespace
}  // namespace internal::inspector

std::string_view to_string(Verdict verdict) {
  return verdict == Verdict::holds ? "holds" : verdict == Verdict::fails ? "fails" : "undecided";
}

std::string_view to_string(PointKind kind) {
  constexpr std::array<std::string_view, 8> names{
      "undecided",      "infeasible", "not_stationary", "minimum",
      "strict_minimum", "maximum",    "strict_maximum", "saddle"};
  const auto position = static_cast<std::size_t>(kind);
  return position < names.size() ? names[position] : "unknown";
}

Inspection inspect(const QuadraticProgram& problem, const Point& point,
                   const InspectOptions& options) {
  using namespace internal::inspector;
  internal::Context context(as_options(options));
  const QuadraticProgram standard = internal::standard_form(problem);
  const Vector x = required_x(point, standard.q.size());
  internal::Evaluator evaluator(internal::as_nonlinear(standard));
  return Inspector(evaluator, &standard, problem.sense, x, context).inspect(point);
}

Inspection inspect(const NonlinearProgram& problem, const Point& point,
                   const InspectOptions& options) {
  using namespace internal::inspector;
  internal::Context context(as_options(options));
  internal::Evaluator evaluator(problem);
  const Vector x = required_x(point, evaluator.variables());
  evaluator.require_finite(x.cwiseMax(evaluator.problem().lb).cwiseMin(evaluator.problem().ub));
  return Inspector(evaluator, nullptr, problem.sense, x, context).inspect(point);
}

Inspection inspect(const ConeProgram& problem, const Point& point, const InspectOptions& options) {
  internal::Context context(internal::inspector::as_options(options));
  return internal::inspector::inspect_cones(problem, point, context);
}

bool proves_infeasibility(const QuadraticProgram& problem, const Point& proof) {
  const QuadraticProgram standard = internal::standard_form(problem);
  internal::QuadraticVerifier verifier(standard);
  Point point = internal::inspector::completed(proof, verifier);
  return internal::inspector::has_crossed_bounds(standard) || verifier.proves_infeasibility(point);
}

bool proves_infeasibility(const ConeProgram& problem, const Point& proof) {
  const internal::CheckedConeProgram checked = internal::standard_form(problem);
  const internal::Context context;
  internal::ConeVerifier verifier(checked, context);
  Point point = internal::inspector::completed(proof, verifier);
  return internal::inspector::has_crossed_bounds(checked.qp) ||
         verifier.proves_infeasibility(point);
}

bool is_improving_ray(const QuadraticProgram& problem, const Vector& ray) {
  const QuadraticProgram standard = internal::standard_form(problem);
  internal::QuadraticVerifier verifier(standard);
  Point point = internal::inspector::completed({.x = ray}, verifier);
  return verifier.is_improving_ray(point);
}

bool is_improving_ray(const ConeProgram& problem, const Vector& ray) {
  const internal::CheckedConeProgram checked = internal::standard_form(problem);
  const internal::Context context;
  internal::ConeVerifier verifier(checked, context);
  Point point = internal::inspector::completed({.x = ray}, verifier);
  return verifier.is_improving_ray(point);
}

}  // namespace saddle
