#include "saddle/explain.hpp"

#include <fmt/core.h>

#include <array>

#include "core/validation.hpp"
#include "explain/conflict.hpp"
#include "explain/explanation.hpp"
#include "explain/multipliers.hpp"
#include "explain/ranges.hpp"
#include "explain/repair.hpp"
#include "explain/runaways.hpp"
#include "explain/sensitivity.hpp"
#include "saddle/solver.hpp"

namespace saddle {
namespace internal::explanation {
namespace {

void explain_infeasible_system(const InequalitySystem& system, const Context& context,
                               Explanation& explanation) {
  // The repair takes a few solves, and the conflict all the time that it is given.
  context.log("seeking the least change of bounds");
  const Repair repair = find_repair(system, context);
  explanation.repair = repair.changes;
  context.log("seeking a conflict");
  const Conflict conflict = find_conflict(system, explanation.result, context);
  for (const Inequality& member : conflict.members)
    explanation.conflict.push_back(system.constraint(member));
  explanation.irreducible = conflict.irreducible;

  const char* cause = context.interruption() ? "the search was stopped" : "a solve gave no verdict";
  if (explanation.repair.empty()) {
    explanation.warnings.push_back(fmt::format("no repair was found, since {}", cause));
  } else if (!repair.least) {
    explanation.warnings.emplace_back(
        "the repair works, but a smaller one may exist, since the least could not be found "
        "accurately");
  }
  if (!conflict.irreducible) {
    explanation.warnings.push_back(
        fmt::format("the conflict may have needless members, since {}", cause));
  }
}

void add_names(const ConvexProgram& problem, const Names& names, Explanation& explanation) {
  const auto name_in = [](const std::vector<std::string>& list, Index k) {
    return list.empty() ? "" : list[k];
  };
  const auto add_name = [&](Explanation::Constraint& c) {
    if (c.kind == ConstraintKind::row) c.name = name_in(names.rows, c.index);
    if (c.kind == ConstraintKind::variable) c.name = name_in(names.variables, c.index);
    if (c.kind == ConstraintKind::quadratic) c.name = problem.quadratic_constraints[c.index].name;
  };
  for (auto& constraint : explanation.conflict) add_name(constraint);
  for (auto& change : explanation.repair) add_name(change.constraint);
  for (auto& binding : explanation.binding) add_name(binding.constraint);
  for (auto& range : explanation.bound_ranges) add_name(range.constraint);
  for (auto& range : explanation.cost_ranges) range.name = name_in(names.variables, range.variable);
  for (auto& runaway : explanation.runaways)
    runaway.name = name_in(names.variables, runaway.variable);
}

}  // namespace

Explanation explained(Result result, const ConvexProgram& problem, Sense sense, const Names& names,
                      const Context& context) {
  Explanation explanation{.result = std::move(result)};
  const Result& answer = explanation.result;
  const bool is_polyhedral = problem.has_only_rows();
  const InequalitySystem system(problem.qp);
  add_ranges(problem, names, explanation);
  if (answer.status == Status::optimal) {
    explanation.binding = binding_constraints(problem, system, sense, answer);
    if (!answer.basis.empty()) add_sensitivity(problem.qp, sense, context, explanation);
  } else if (answer.status == Status::unbounded) {
    explanation.runaways =
        runaways(is_polyhedral ? sparse_ray(problem.qp, answer.x, context) : answer.x);
  } else if (answer.status == Status::infeasible && is_polyhedral) {
    explain_infeasible_system(system, context, explanation);
  } else if (answer.status == Status::infeasible) {
    explanation.conflict = proof_support(problem, system, answer);
  }
  add_names(problem, names, explanation);
  return explanation;
}

}  // namespace internal::explanation

Explanation explain(const QuadraticProgram& problem, const Options& options) {
  const internal::Context context(options);
  return internal::explanation::explained(solve(problem, options), internal::ConvexProgram(problem),
                                          problem.sense, problem.names, context);
}

Explanation explain(const ConeProgram& problem, const Options& options) {
  const internal::Context context(options);
  return internal::explanation::explained(solve(problem, options), internal::ConvexProgram(problem),
                                          problem.sense, problem.names, context);
}

std::string to_string(const Explanation::Constraint& constraint) {
  constexpr std::array kinds{"row", "variable", "cone", "quadratic constraint"};
  constexpr std::array relations{">=", "<=", "="};
  const auto& [kind, index, side, bound, name] = constraint;
  std::string subject = fmt::format("{} {}", kinds.at(static_cast<std::size_t>(kind)),
                                    name.empty() ? std::to_string(index) : "'" + name + "'");
  if (kind == ConstraintKind::cone) return subject;
  return fmt::format("{} {} {}", subject, relations.at(static_cast<std::size_t>(side)),
                     bound + 0.0);
}

}  // namespace saddle
