#include "solver/smooth_methods.hpp"

#include "descent/descent.hpp"
#include "interior_point/nonlinear/method.hpp"
#include "multipliers/nonlinear/methods.hpp"
#include "newton/newton.hpp"

namespace saddle::internal {
namespace {

// Functions such as x log x have no derivative on the bound itself.
constexpr double default_start_margin = 1e-2;

template <class Problem>
SmoothShape shape_of_bounds(const Problem& problem) {
  return {.rows = problem.l.size() > 0,
          .inequalities = problem.l != problem.u,
          .bounds = !Box{problem.lb, problem.ub}.is_whole_space()};
}

}  // namespace

SmoothShape shape_of(const QuadraticProgram& standard) { return shape_of_bounds(standard); }

SmoothShape shape_of(const NonlinearProgram& checked) {
  const Index nonlinear = checked.l.size() - checked.A.rows();
  SmoothShape shape = shape_of_bounds(checked);
  shape.nonlinear_rows = nonlinear > 0;
  shape.nonlinear_equalities = (checked.l.array() == checked.u.array()).head(nonlinear).any();
  shape.regularizer = !checked.regularizer.absent();
  shape.finite_sum = checked.terms > 0;
  return shape;
}

bool suits(Method method, const SmoothShape& shape) {
  switch (method) {
    case Method::interior_point:
    case Method::augmented_lagrangian:
      return !shape.regularizer;
    case Method::uzawa:
      return !shape.regularizer && !shape.nonlinear_equalities;
    case Method::newton:
      return !shape.regularizer && !shape.nonlinear_rows && !shape.inequalities && !shape.bounds;
    case Method::lbfgs:
    case Method::bfgs:
    case Method::dfp:
    case Method::conjugate_gradient:
    case Method::gradient_descent:
      return !shape.regularizer && !shape.rows;
    case Method::proximal_gradient:
      return !shape.rows;
    case Method::stochastic_gradient:
      return !shape.rows && shape.finite_sum;
    default:
      return false;
  }
}

std::unique_ptr<NonlinearMethod> make_nonlinear_method(Method method, Evaluator& evaluator,
                                                       Context& context, bool quadratic,
                                                       LinearCheck check) {
  switch (method) {
    case Method::interior_point:
      return make_nonlinear_interior_point(evaluator, context, std::move(check));
    case Method::augmented_lagrangian:
      return make_nonlinear_augmented_lagrangian(evaluator, context);
    case Method::uzawa:
      return make_uzawa(evaluator, context, quadratic);
    case Method::newton:
      return make_newton(evaluator, context);
    case Method::proximal_gradient:
      return make_proximal_gradient(evaluator, context);
    case Method::stochastic_gradient:
      return make_stochastic_gradient(evaluator, context);
    default:
      return make_line_search_descent(method, evaluator, context);
  }
}

Point smooth_start(const Evaluator& evaluator, const Point* given) {
  const Vector zeros = Vector::Zero(evaluator.variables());
  Point start = given != nullptr ? *given : Point{zeros, Vector::Zero(evaluator.rows()), zeros};
  evaluator.box().push_inside(start.x, given != nullptr ? 0 : default_start_margin);
  return start;
}

}  // namespace saddle::internal
