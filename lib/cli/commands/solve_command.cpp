#include <memory>
#include <optional>

#include "cli/commands/commands.hpp"
#include "cli/common/console.hpp"
#include "cli/common/problem_argument.hpp"
#include "cli/common/solver_flags.hpp"
#include "saddle/solver.hpp"

namespace saddle::cli {
namespace {

struct SolveCommand {
  ProblemArgument problem;
  SolverFlags flags;
  std::optional<std::string> solution_path;
  std::optional<std::string> start_path;

  [[nodiscard]] Result solved(const ProblemFile& file) const {
    const Point start = start_path ? read_solution(*start_path, file) : Point{};
    Options options = flags.options();
    options.start = start;
    options.decompose = options.decompose || problem.has_dec_file();
    if (options.decompose)
      options.decomposition = problem.decomposition(file, options.decomposition.blocks);
    const Progress progress("solving", flags.quiet());
    return visit_problem(file, [&](const auto& program) { return solve(program, options); });
  }

  [[nodiscard]] int run() const {
    if (solution_path) problem.check_output(*solution_path);
    const ProblemFile file = problem.read(flags.quiet());
    const Result result = solved(file);
    print_problem(file);
    print_result(result);
    print_first_stage(file, result);
    if (solution_path) write_solution(*solution_path, file, result);
    return exit_code(result.status);
  }
};

}  // namespace

void add_solve_command(Program& program) {
  const auto state = std::make_shared<SolveCommand>();
  CLI::App& command =
      program.add_command("solve", "Solve the problem in a file", [state] { return state->run(); });
  state->problem.add_to(command);
  state->problem.add_blocks_to(command);
  state->flags.add_to(command);
  command
      .add_option("--solution", state->solution_path,
                  "Write the solution here, whatever the status")
      ->type_name("OUT.json");
  command.add_option("--start", state->start_path, "Start from the point in a solution file")
      ->type_name("IN.json");
}

}  // namespace saddle::cli
