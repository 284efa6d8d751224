// A nonlinear model is explained through its linearization at the answer.
#include "solver/model.hpp"

#include <fmt/core.h>

#include "core/validation.hpp"
#include "explain/explanation.hpp"
#include "smooth/evaluator.hpp"

namespace saddle {
namespace internal::explanation {
namespace {

constexpr std::size_t most_violations_named = 10;

// A repair of the linear rows need not mend the others, so none is given.
void find_linear_conflict(const Model& model, const Context& context, Explanation& explanation) {
  const auto [program, rows] = linear_part(model);
  const Explanation linear = explain(program, context.nested_options());
  const Names names = model.names();
  explanation.conflict = linear.conflict;
  explanation.irreducible = linear.irreducible;
  for (Explanation::Constraint& member : explanation.conflict) {
    const bool row = member.kind == ConstraintKind::row;
    if (row) member.index = rows[member.index];
    if (const auto& list = row ? names.rows : names.variables; !list.empty())
      member.name = list[member.index];
  }
}

void name_violations(const Model& model, Evaluator& functions, Explanation& explanation) {
  const Vector& c = functions.constraints(explanation.result.x);
  const Vector violations = (functions.problem().l - c).cwiseMax(c - functions.problem().u);
  std::vector<Index> rows;
  for (Index i = 0; i < c.size(); ++i) {
    if (violations[i] > explanation.result.choices.abs_tol * (1 + std::abs(c[i])))
      rows.push_back(i);
  }
  std::ranges::stable_sort(rows, std::greater{}, [&](Index i) { return violations[i]; });
  rows.resize(std::min(rows.size(), most_violations_named));
  const Names names = model.names();
  for (const Index i : rows) {
    explanation.warnings.push_back(fmt::format("{} is violated by {:.3g} at the point returned",
                                               describe("row", i, names.rows), violations[i]));
  }
}

Explanation explained_at_optimum(const Model& model, Evaluator& functions, Result result,
                                 const Context& context) {
  const NonlinearProgram& problem = functions.problem();
  const SparseMatrix& J = functions.jacobian(result.x);
  const Vector offsets = functions.constraints(result.x) - J * result.x;
  const QuadraticProgram tangent{.q = functions.gradient(result.x),
                                 .A = J,
                                 .l = problem.l - offsets,
                                 .u = problem.u - offsets,
                                 .lb = problem.lb,
                                 .ub = problem.ub};
  Explanation explanation =
      explained(std::move(result), ConvexProgram(tangent), problem.sense, model.names(), context);
  for (auto& [constraint, price] : explanation.binding) {
    if (constraint.kind != ConstraintKind::row) continue;
    constraint.bound =
        (constraint.side == BoundSide::lower ? problem.l : problem.u)[constraint.index];
  }
  return explanation;
}

}  // namespace
}  // namespace internal::explanation

Explanation explain(const Model& model, const Options& options) {
  using namespace internal;
  Context context(options);
  if (const auto qp = convex_form(model, context)) return explain(*qp, options);
  Explanation found{.result = solve(model, options)};
  if (found.result.status == Status::infeasible) {
    explanation::find_linear_conflict(model, context, found);
    return found;
  }
  Evaluator functions(model.program(context.threads()));
  if (found.result.status == Status::optimal) {
    return explanation::explained_at_optimum(model, functions, std::move(found.result), context);
  }
  explanation::name_violations(model, functions, found);
  return found;
}

}  // namespace saddle
