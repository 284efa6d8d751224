#include <fmt/core.h>

#include <cmath>
#include <memory>

#include "cli/commands/commands.hpp"
#include "cli/common/console.hpp"
#include "cli/common/problem_argument.hpp"
#include "cli/common/solver_flags.hpp"
#include "io/file_error.hpp"
#include "saddle/inspect.hpp"
#include "saddle/solver.hpp"
#include "solver/model.hpp"

namespace saddle::cli {
namespace {

void print_verdict(std::string_view label, Verdict verdict, std::string_view detail = {}) {
  print_field(label, fmt::format("{}{}", to_string(verdict), detail));
}

void print_active_set(const Inspection& found, const Names& names) {
  for (const auto& [kind, index, side, multiplier] : found.active) {
    const bool row = kind == ConstraintKind::row;
    const std::vector<std::string>& list = row ? names.rows : names.variables;
    constexpr std::array sides{"at its lower bound", "at its upper bound", "fixed"};
    print_field("", fmt::format("{} {} {}, multiplier {:.6g}", row ? "row" : "variable",
                                list.empty() ? std::to_string(index) : list[index],
                                sides[static_cast<int>(side)], multiplier + 0.0));
  }
}

void print_kkt(const Inspection& found) {
  const auto& [primal, dual, gap] = found.residuals;
  print_field("Point", to_string(found.kind));
  print_field("", found.message);
  print_field("Objective", fmt::format("{:.10g}", found.objective + 0.0));
  if (found.dual_value) {
    print_field("Dual value", fmt::format("{:.10g}, a gap of {:.1e}", *found.dual_value + 0.0,
                                          *found.duality_gap));
  }
  print_field("Residuals",
              fmt::format("primal {:.1e}, dual {:.1e}, gap {:.1e}", primal, dual, gap));
  print_verdict("KKT", found.kkt,
                found.multipliers_estimated ? ", with estimated multipliers" : "");
}

void print_conditions(const Inspection& found) {
  const auto rows = std::ranges::count(found.active, ConstraintKind::row, &ActiveConstraint::kind);
  print_verdict("LICQ", found.licq);
  print_verdict("Slater", found.slater);
  print_field("Slackness",
              fmt::format("largest product {:.1e}; strictness {}", found.complementarity,
                          to_string(found.strict_complementarity)));
  print_field("2nd order",
              fmt::format("necessary {}, sufficient {}", to_string(found.second_order_necessary),
                          to_string(found.second_order_sufficient)));
  print_field("Active", fmt::format("{}, {}", counted(rows, "row"),
                                    counted(std::ssize(found.active) - rows, "bound")));
}

struct CheckCommand {
  ProblemArgument problem;
  std::string solution_path;
  InspectOptions options;
  double tolerance = InspectOptions{}.abs_tol;
  bool list_active = false;

  template <class Problem>
  [[nodiscard]] bool check_optimum(const Problem& program, const Names& names,
                                   const SolutionFile& claim) {
    if (claim.x.size() == 0) internal::fail_file(solution_path, "it has no \"x\" to check");
    const Inspection found = [&] {
      const Progress progress("inspecting");
      return inspect(program, claim, options);
    }();
    print_kkt(found);
    if constexpr (!std::is_same_v<Problem, ConeProgram>) print_conditions(found);
    if (list_active) print_active_set(found, names);

    const double stated = claim.objective.value_or(found.objective);
    const bool agrees = std::abs(stated - found.objective) <= tolerance * (1 + std::abs(stated));
    if (!agrees) print_field("Mismatch", fmt::format("the file's objective is {:.10g}", stated));
    const bool minimum =
        found.kind == PointKind::minimum || found.kind == PointKind::strict_minimum;
    const bool maximum =
        found.kind == PointKind::maximum || found.kind == PointKind::strict_maximum;
    return agrees && found.kkt == Verdict::holds &&
           (program.sense == Sense::minimize ? minimum : maximum);
  }

  // A ray shows nothing unless some point is feasible.
  template <class Problem>
  [[nodiscard]] bool check_feasibility(Problem program, const Vector& x) const {
    program.P.setZero();
    program.q.setZero();
    const bool holds =
        x.size() > 0
            ? inspect(program, {.x = x}, options).feasible == Verdict::holds
            : solve(program, {.time_limit = options.time_limit, .threads = options.threads})
                      .status == Status::optimal;
    constexpr std::array given{"fails: feasible_x violates a constraint",
                               "holds: feasible_x satisfies the constraints"};
    constexpr std::array sought{"not shown: the file has no feasible_x, and none was found",
                                "holds: the file has no feasible_x, but one was found"};
    print_field("Feasible", (x.size() > 0 ? given : sought)[holds ? 1 : 0]);
    return holds;
  }

  template <class Problem>
  [[nodiscard]] bool check(const Problem& program, const SolutionFile& claim) {
    if (claim.status == Status::infeasible) {
      const bool holds = proves_infeasibility(program, claim);
      print_field("Proof", holds ? "holds: no point satisfies the constraints"
                                 : "fails: the multipliers do not show infeasibility");
      return holds;
    }
    if (claim.status == Status::unbounded) {
      const bool holds = is_improving_ray(program, claim.x);
      print_field("Ray", holds ? "holds: from any feasible point it improves without limit"
                               : "fails: x is not an improving ray");
      return holds && check_feasibility(program, claim.feasible_x);
    }
    return check_optimum(program, program.names, claim);
  }

  [[nodiscard]] bool check(const Model& model, SolutionFile claim) {
    internal::Context context({.threads = options.threads});
    if (const auto convex = convex_form(model, context)) return check(*convex, claim);
    if (claim.status != Status::infeasible || claim.y.size() == 0) {
      return check_optimum(model.program(options.threads), model.names(), claim);
    }
    const auto [linear, rows] = internal::linear_part(model);
    claim.y = claim.y(rows).eval();
    return check(linear, claim);
  }

  [[nodiscard]] int run() {
    options.abs_tol = options.rel_tol = tolerance;
    const ProblemFile file = problem.read(false);
    const SolutionFile claim = read_solution(solution_path, file);
    print_problem(file);
    const bool shown =
        visit_problem(file, [&](const auto& program) { return check(program, claim); });
    return shown ? exit_success : exit_no_verdict;
  }
};

}  // namespace

void add_check_command(Program& program) {
  const auto state = std::make_shared<CheckCommand>();
  CLI::App& command = program.add_command("check", "Inspect a solution, whoever computed it",
                                          [state] { return state->run(); });
  state->problem.add_to(command);
  command.add_option("SOLUTION", state->solution_path, "A solution file; only x is required")
      ->required()
      ->type_name("");
  add_amount(command, "--tol", "Both tolerances (default 1e-6)", state->tolerance)->type_name("T");
  add_amount(command, "--time-limit", "Leave undecided what has not been begun by then",
             state->options.time_limit)
      ->type_name("SECONDS");
  add_count<int>(command, "--threads", "The most threads to use", state->options.threads);
  command.add_flag("--active", state->list_active, "List the active constraints");
  command.footer(
      "Exit codes: 0 the point is optimal, or the proof holds; 1 not shown; 2 bad input.");
}

}  // namespace saddle::cli
