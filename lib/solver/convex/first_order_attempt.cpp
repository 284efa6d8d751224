#include "solver/convex/first_order_attempt.hpp"

#include "admm/conic/driver.hpp"
#include "cones/semidefinite_cost.hpp"
#include "interior_point/conic/folding.hpp"
#include "presolve/scale_factors.hpp"

namespace saddle::internal {
namespace {

// ADMM may cost as much as this many interior-point iterations, about half of a typical solve.
constexpr double budget_in_iterations = 10;

// With fewer steps it has no chance, and more would not help.
constexpr double fewest_steps = 200;
constexpr double most_steps = 20'000;

// Nanoseconds of a step's solve and vector passes, for each row or variable and each entry.
constexpr double step_cost_per_line = 60;
constexpr double step_cost_per_entry = 10;

double affordable_steps(const ConicForm& form) {
  double iteration = 0, elimination = 0;
  double step = step_cost_per_line * static_cast<double>(form.q.size() + form.l.size()) +
                step_cost_per_entry * static_cast<double>(form.A.nonZeros() + form.P.nonZeros());
  for (const Cone& cone : form.cones) {
    if (cone.kind != ConeKind::semidefinite) continue;
    const auto order = static_cast<double>(triangle_order(cone.size));
    iteration += cone_iteration_cost(order);
    step += projection_cost(order);
  }
  if (iteration == 0) return 0;
  for (const Index unknowns : conic::Folding(form, form.A.transpose()).block_sizes) {
    iteration += schur_assembly_cost(static_cast<double>(unknowns));
    elimination += elimination_cost(static_cast<double>(unknowns));
  }
  // Blocks that share their unknowns are eliminated together.
  iteration += std::min(elimination,
                        elimination_cost(static_cast<double>(form.q.size() + form.linear_rows())));
  return budget_in_iterations * iteration / step;
}

}  // namespace

void attempt_first_order(const ConicForm& form, const Point* start, Context& context,
                         Monitor& monitor) {
  // A limit on the iterations is meant for the usual method.
  if (context.options().method != Method::automatic || context.options().max_iterations) return;
  const double steps = std::min(affordable_steps(form), most_steps);
  if (steps < fewest_steps) return;

  context.log("Trying ADMM first, since the Schur complement would be large.");
  ScaledProgram scaled(form, equilibrating_factors(form));
  const Monitor::Scope scope(monitor, scaled);
  make_paced_admm(scaled, context, static_cast<std::int64_t>(steps))
      ->run(start != nullptr ? &scaled.transform(*start) : nullptr, monitor, 0);
  if (monitor.finished() || monitor.best().optimal()) {
    context.choices.method = Method::admm;
  } else {
    context.log("Starting again, with the interior-point method.");
  }
}

}  // namespace saddle::internal
