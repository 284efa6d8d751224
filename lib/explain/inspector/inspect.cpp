#include "saddle/inspect.hpp"

#include <array>

#include "core/convex_program.hpp"
#include "core/error.hpp"
#include "core/validation.hpp"
#include "explain/inspector/inspector.hpp"
#include "kkt/convexity.hpp"
#include "optimality/convex/verifier.hpp"
#include "optimality/nonlinear_verifier.hpp"
#include "saddle/solver.hpp"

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
  Point point{
      checked_vector(given.x, sizes.x.size(), "x"), checked_vector(given.y, sizes.y.size(), "y"),
      checked_vector(given.z, sizes.z.size(), "z"), checked_vector(given.w, sizes.w.size(), "w"),
      checked_vector(given.v, sizes.v.size(), "v")};
  verifier.adopt(point);
  return point;
}

template <class Problem>
ConvexProgram turned(const Problem& problem) {
  ConvexProgram checked(problem);
  checked.turn_cones();
  return checked;
}

/// A verifier moves x onto its bounds, but the point is to be judged as it was given.
Assessment assess_in_place(Verifier& verifier, Point& point, Tolerance tolerance) {
  const Vector x = point.x;
  Assessment assessment = verifier.assess(point, tolerance);
  Violation bounds(tolerance);
  for (Index j = 0; j < x.size(); ++j) bounds.add(std::abs(point.x[j] - x[j]), {std::abs(x[j])});
  point.x = x;
  assessment.residuals.primal = std::max(assessment.residuals.primal, bounds.relative);
  assessment.excess = std::max(assessment.excess, bounds.excess);
  assessment.feasible = assessment.feasible && bounds.excess <= 1;
  return assessment;
}

/// As in a solve, a doubtful optimum stands only if the problem has no certificate.
template <class Problem>
Judge convex_judge(const Problem& problem, Verifier& verifier, const Context& context) {
  return [&, found = std::optional<Status>()](Point& point) mutable {
    Assessment assessment = assess_in_place(verifier, point, context.tolerance());
    if (!assessment.feasible || !assessment.doubtful) return assessment;
    if (!found) found = solve(problem, context.nested_options()).status;
    if (found != Status::optimal) assessment.excess = std::max(assessment.excess, assessment.aim());
    if (found == Status::infeasible) assessment.feasible = false;
    return assessment;
  };
}

template <class Problem>
bool is_farkas_certificate(const Problem& problem, const Point& given) {
  const ConvexProgram checked = turned(problem);
  const ConicForm& qp = checked.qp;
  const Context context;
  ConvexVerifier verifier(checked, context);
  Point point = completed(given, verifier);
  return (qp.l.array() > qp.u.array()).any() || (qp.lb.array() > qp.ub.array()).any() ||
         verifier.proves_infeasibility(point);
}

template <class Problem>
bool is_ray(const Problem& problem, const Vector& ray) {
  const ConvexProgram checked = turned(problem);
  const Context context;
  ConvexVerifier verifier(checked, context);
  Point point = completed({.x = ray}, verifier);
  return verifier.is_improving_ray(point);
}

bool is_convex(const ConvexProgram& problem, Context& context) try {
  const auto curves_down = [&](const auto& part) {
    return curvature_of(part.P, context).negative_at.has_value();
  };
  return !curves_down(problem.qp) &&
         std::ranges::none_of(problem.quadratic_constraints, curves_down);
} catch (const Interruption&) {
  return false;
}

Inspection inspect_cones(const ConeProgram& problem, const Point& given, Context& context) {
  const ConvexProgram checked = turned(problem);
  static_cast<void>(required_x(given, checked.qp.q.size()));
  ConvexVerifier verifier(checked, context);
  Inspection found{completed(given, verifier)};
  const Assessment assessment = convex_judge(problem, verifier, context)(found);
  verifier.present(found);
  found.objective =
      (problem.sense == Sense::maximize ? -1 : 1) * (assessment.objective + checked.constant);
  found.residuals = assessment.residuals;

  const bool feasible = assessment.feasible;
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
  const internal::ConvexProgram checked(problem);
  internal::ConvexVerifier verifier(checked, context);
  return Inspector(evaluator, &standard, convex_judge(problem, verifier, context), problem.sense, x,
                   context)
      .inspect(point);
}

Inspection inspect(const NonlinearProgram& problem, const Point& point,
                   const InspectOptions& options) {
  using namespace internal::inspector;
  internal::Context context(as_options(options));
  internal::Evaluator evaluator(problem);
  const Vector x = required_x(point, evaluator.variables());
  internal::NonlinearVerifier verifier(evaluator);
  verifier.calibrate(x.cwiseMax(evaluator.problem().lb).cwiseMin(evaluator.problem().ub));
  const auto judge = [&](Point& at) { return assess_in_place(verifier, at, context.tolerance()); };
  return Inspector(evaluator, nullptr, judge, problem.sense, x, context).inspect(point);
}

Inspection inspect(const ConeProgram& problem, const Point& point, const InspectOptions& options) {
  internal::Context context(internal::inspector::as_options(options));
  return internal::inspector::inspect_cones(problem, point, context);
}

bool proves_infeasibility(const QuadraticProgram& problem, const Point& proof) {
  return internal::inspector::is_farkas_certificate(problem, proof);
}

bool proves_infeasibility(const ConeProgram& problem, const Point& proof) {
  return internal::inspector::is_farkas_certificate(problem, proof);
}

bool is_improving_ray(const QuadraticProgram& problem, const Vector& ray) {
  return internal::inspector::is_ray(problem, ray);
}

bool is_improving_ray(const ConeProgram& problem, const Vector& ray) {
  return internal::inspector::is_ray(problem, ray);
}

}  // namespace saddle
