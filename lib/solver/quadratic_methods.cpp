#include "solver/quadratic_methods.hpp"

#include <algorithm>

#include "admm/conic/quadratic_admm.hpp"
#include "core/validation.hpp"
#include "interior_point/quadratic/quadratic_interior_point.hpp"
#include "kkt/convexity.hpp"
#include "multipliers/quadratic/proximal_multipliers.hpp"
#include "solver/quadratic_smooth.hpp"
#include "solver/session.hpp"

namespace saddle::internal {

std::vector<Method> quadratic_methods(const QuadraticProgram& standard) {
  std::vector<Method> methods{Method::interior_point, Method::admm, Method::augmented_lagrangian};
  for (const Method method :
       {Method::newton, Method::uzawa, Method::lbfgs, Method::bfgs, Method::dfp,
        Method::conjugate_gradient, Method::gradient_descent, Method::proximal_gradient}) {
    if (smooth_method_suits(method, standard)) methods.push_back(method);
  }
  return methods;
}

Method select_quadratic_method(Method requested, const QuadraticProgram& standard) {
  if (requested == Method::automatic || requested == Method::interior_point) {
    return Method::interior_point;
  }
  if (requested == Method::admm || requested == Method::augmented_lagrangian) return requested;
  const std::vector<Method> able = quadratic_methods(standard);
  if (std::ranges::find(able, requested) == able.end()) {
    refuse_method(requested, "this quadratic program", able);
  }
  return requested;
}

std::unique_ptr<QuadraticMethod> make_quadratic_method(Method method,
                                                       const QuadraticProgram& standard,
                                                       Context& context) {
  switch (method) {
    case Method::interior_point:
      return make_quadratic_interior_point(standard, context);
    case Method::admm:
      return make_quadratic_admm(standard, context);
    case Method::augmented_lagrangian:
      return make_proximal_multipliers(standard, context);
    default:
      return make_smooth_method(method, standard, context);
  }
}

bool report_crossed_bounds(const QuadraticProgram& standard, const Names& names, Monitor& monitor) {
  const auto crossed = [&](const Vector& lower, const Vector& upper, std::string_view kind,
                           const std::vector<std::string>& labels) {
    for (Index i = 0; i < lower.size(); ++i) {
      if (lower[i] <= upper[i]) continue;
      monitor.declare_contradiction(
          fmt::format("The lower bound of {}, {}, is above its upper bound, {}.",
                      describe(kind, i, labels), lower[i], upper[i]));
      return true;
    }
    return false;
  };
  return crossed(standard.lb, standard.ub, "variable", names.variables) ||
         crossed(standard.l, standard.u, "row", names.rows);
}

bool report_nonconvexity(const QuadraticProgram& standard, const Names& names, Sense sense,
                         Context& context, Monitor& monitor) {
  if (standard.P.nonZeros() == 0) return false;
  const std::optional<Index> variable = negative_curvature(standard.P, context);
  if (!variable) return false;
  monitor.stop(Status::nonconvex,
               fmt::format("P is not {} semidefinite: the objective curves the wrong way along a "
                           "direction that involves {}. Check the signs and the sense, or seek a "
                           "local optimum with a NonlinearProgram.",
                           sense == Sense::maximize ? "negative" : "positive",
                           describe("variable", *variable, names.variables)));
  return true;
}

void settle_ray(const QuadraticProgram& standard, Context& context, Monitor& monitor) {
  if (!monitor.ray_needs_feasible_point()) return;
  monitor.seek_feasibility();
  QuadraticProgram constraints = standard;
  constraints.P.setZero();
  constraints.q.setZero();
  make_quadratic_interior_point(constraints, context)->run(nullptr, monitor);
}

bool same_bound_kinds(const Vector& lower, const Vector& upper, const Vector& new_lower,
                      const Vector& new_upper) {
  const auto kind = [](double low, double high) {
    return std::array{std::isinf(low), std::isinf(high), low == high};
  };
  if (lower.size() != new_lower.size()) return false;
  for (Index i = 0; i < lower.size(); ++i) {
    if (kind(lower[i], upper[i]) != kind(new_lower[i], new_upper[i])) return false;
  }
  return true;
}

}  // namespace saddle::internal
