// A Model goes to the convex road if it can, and else to the nonlinear methods.
#include "solver/model.hpp"

#include "autodiff/formulas.hpp"
#include "core/context.hpp"
#include "core/error.hpp"
#include "core/validation.hpp"
#include "kkt/convexity.hpp"
#include "saddle/solver.hpp"
#include "smooth/problem_form.hpp"

namespace saddle {
namespace internal {
namespace {

Options with_time_left(const Context& context) {
  Options options = context.options();
  options.time_limit = context.seconds_left();
  return options;
}

// The program has the linear rows last, and the caller's points have the model's order.
Result solve_nonlinear(const Model& model, const Context& context) {
  const autodiff::Formulas& formulas = autodiff::Access::formulas(model);
  const std::vector<int> rows = nonlinear_rows_first(formulas);
  const NonlinearProgram program = program_of(formulas, rows, context.threads());
  const auto in_model_order = [&](Point& point) { point.y(rows) = Vector(point.y); };

  Options options = with_time_left(context);
  options.start.y = checked_vector(options.start.y, std::ssize(rows), "start.y")(rows).eval();
  if (options.start.x.size() == 0) options.start.x = model.start();
  if (options.on_iteration) {
    options.on_iteration = [&](Iteration iteration) {
      Point point = iteration.point != nullptr ? *iteration.point : Point{};
      if (point.y.size() > 0) in_model_order(point);
      if (iteration.point != nullptr) iteration.point = &point;
      return context.options().on_iteration(iteration);
    };
  }
  Result result = solve(program, options);
  in_model_order(result);
  return result;
}

}  // namespace

std::optional<QuadraticProgram> convex_form(const Model& model, Context& context) try {
  std::optional<QuadraticProgram> qp = model.quadratic_program();
  if (!qp || qp->P.nonZeros() == 0) return qp;
  const double sign = qp->sense == Sense::maximize ? -1 : 1;
  const Curvature curvature = curvature_of(
      sign * checked_symmetric(qp->P, qp->q.size(), Storage::full, "the Hessian"), context);
  if (curvature.negative_at || curvature.shift.size() > 0) return std::nullopt;
  return qp;
} catch (const Interruption&) {
  return std::nullopt;  // the next method meets the same limit, and reports it
}

LinearPart linear_part(const Model& model) {
  const autodiff::Formulas& formulas = autodiff::Access::formulas(model);
  std::vector<int> rows = nonlinear_rows_first(formulas);
  std::erase_if(rows, [&](int i) { return !formulas.is_linear(formulas.rows[i]); });
  return {linear_relaxation(program_of(formulas, rows, 1)), rows};
}

}  // namespace internal

Result solve(const Model& model, const Options& options) {
  using namespace internal;
  Context context(options);
  const std::optional<QuadraticProgram> qp = convex_form(model, context);
  Result result = qp ? solve(*qp, with_time_left(context)) : Result{};
  const bool stalled = result.status == Status::inaccurate && options.method == Method::automatic;
  if (!qp || (stalled && model.variable_count() > 0)) result = solve_nonlinear(model, context);
  if (qp && std::isfinite(result.objective)) {  // the expanded form can lose digits
    result.objective = autodiff::objective_at(autodiff::Access::formulas(model), result.x);
  }
  result.statistics.setup_seconds += std::max(0.0, context.seconds() - result.seconds);
  result.seconds = context.seconds();
  return result;
}

}  // namespace saddle
