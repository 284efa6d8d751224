#include <fmt/core.h>

#include <cmath>
#include <memory>

#include "cli/commands/commands.hpp"
#include "cli/common/console.hpp"
#include "cli/common/problem_argument.hpp"
#include "cli/common/solver_flags.hpp"
#include "saddle/explain.hpp"

namespace saddle::cli {
namespace {

std::string variable_label(const auto& item) {
  return "variable " + (item.name.empty() ? std::to_string(item.variable) : "'" + item.name + "'");
}

struct ExplainCommand {
  static constexpr std::size_t lines_of_a_list = 20;  // a list then fits on a screen

  ProblemArgument problem;
  SolverFlags flags;
  bool all = false;

  template <class Item, class Describe>
  void print_list(std::string_view heading, const std::vector<Item>& items,
                  Describe describe) const {
    if (items.empty()) return;
    print_line();
    print_line(heading);
    const std::size_t shown = all ? items.size() : std::min(items.size(), lines_of_a_list);
    for (std::size_t k = 0; k < shown; ++k) print_line("  " + describe(items[k]));
    if (shown < items.size())
      print_line(fmt::format("  and {} more; --all lists them", items.size() - shown));
  }

  void print_infeasibility(const Explanation& explanation) const {
    print_list(fmt::format("A conflict of {}: they cannot all hold{}.",
                           counted(std::ssize(explanation.conflict), "constraint"),
                           explanation.irreducible ? ", but without any one the rest can" : ""),
               explanation.conflict, [](const auto& constraint) { return to_string(constraint); });

    double total = 0;
    for (const auto& [constraint, bound] : explanation.repair)
      total += std::abs(bound - constraint.bound);
    print_list(
        fmt::format("The least change of bounds that makes the problem feasible, {:.7g} in all:",
                    total),
        explanation.repair, [](const auto& change) {
          return fmt::format("{:<40} to {}", to_string(change.constraint), change.new_bound);
        });
  }

  void print_sensitivity(const Explanation& explanation) const {
    print_list(
        "The range of each cost over which this vertex stays optimal:", explanation.cost_ranges,
        [](const auto& range) {
          return fmt::format("{:<40} {:.7g} to {:.7g}",
                             fmt::format("{} at {}", variable_label(range), range.cost + 0.0),
                             range.lowest + 0.0, range.highest + 0.0);
        });
    print_list("The range of each right-hand side over which the prices hold:",
               explanation.bound_ranges, [](const auto& range) {
                 return fmt::format("{:<40} {:.7g} to {:.7g}", to_string(range.constraint),
                                    range.lowest + 0.0, range.highest + 0.0);
               });
  }

  void print(const Explanation& explanation) const {
    print_result(explanation.result);
    print_infeasibility(explanation);
    print_list("The objective improves without end as these variables move, at these rates:",
               explanation.runaways, [](const auto& runaway) {
                 return fmt::format("{:<40} {:+.6g}", variable_label(runaway), runaway.rate);
               });
    print_list(
        "Binding constraints, and the change of the objective for each unit that a bound rises:",
        explanation.binding, [](const auto& binding) {
          return fmt::format("{:<40} {:+.6g}", to_string(binding.constraint), binding.shadow_price);
        });
    print_sensitivity(explanation);
    print_list("Magnitudes of the data:", explanation.ranges, [](const auto& range) {
      return fmt::format("{:<40} {:.3g} to {:.3g}", range.part, range.smallest, range.largest);
    });
    for (const std::string& warning : explanation.warnings) print_warning(warning);
  }

  [[nodiscard]] Explanation explained(const ProblemFile& file) const {
    const Options options = flags.options();
    const Progress progress("explaining", flags.quiet());
    return visit_problem(file, [&](const auto& program) { return explain(program, options); });
  }

  [[nodiscard]] int run() const {
    const ProblemFile file = problem.read(flags.quiet());
    const Explanation explanation = explained(file);
    print_problem(file);
    print(explanation);
    return exit_code(explanation.result.status);
  }
};

}  // namespace

void add_explain_command(Program& program) {
  const auto state = std::make_shared<ExplainCommand>();
  CLI::App& command = program.add_command(
      "explain", "Say why a problem is infeasible or unbounded, or what binds at its optimum",
      [state] { return state->run(); });
  state->problem.add_to(command);
  state->flags.add_to(command);
  command.add_flag("--all", state->all, "Print every line of a long list");
}

}  // namespace saddle::cli
