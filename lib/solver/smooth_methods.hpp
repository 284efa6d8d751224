// Which smooth method suits which problem.
#pragma once

#include <memory>

#include "optimality/nonlinear_method.hpp"
#include "smooth/evaluator.hpp"

namespace saddle::internal {

/// What decides the methods that can solve a problem.
struct SmoothShape {
  bool rows = false;
  bool nonlinear_rows = false;
  bool inequalities = false;  ///< rows with l ≠ u
  bool nonlinear_equalities = false;
  bool bounds = false;
  bool regularizer = false;
  bool finite_sum = false;
};

[[nodiscard]] SmoothShape shape_of(const NonlinearProgram& checked);
[[nodiscard]] SmoothShape shape_of(const QuadraticProgram& standard);

[[nodiscard]] bool suits(Method method, const SmoothShape& shape);

/// For a method that suits. `quadratic` promises that the Hessian is the same everywhere.
[[nodiscard]] std::unique_ptr<NonlinearMethod> make_nonlinear_method(
    Method method, Evaluator& evaluator, Context& context, bool quadratic, LinearCheck check = {});

/// The given start moved into the bounds; with none, the origin moved well inside them.
[[nodiscard]] Point smooth_start(const Evaluator& evaluator, const Point* given);

}  // namespace saddle::internal
