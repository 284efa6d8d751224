#include "cli/common/solve_command.hpp"

#include <CLI/App.hpp>
#include <memory>
#include <optional>

#include "cli/common/console.hpp"
#include "cli/common/problem_argument.hpp"
#include "cli/common/solver_flags.hpp"
#include "saddle/error.hpp"
#include "saddle/solver.hpp"

namespace saddle::cli {
namespace {

const QuadraticProgram& problem_of_basis(const ProblemFile& file) {
  const auto* lp = std::get_if<QuadraticProgram>(&file.problem);
  if (lp == nullptr || file.model) {
    throw InputError("a basis file needs a linear program without cones, and not from an .nl file");
  }
  return *lp;
}

struct SolveCommand {
  ProblemArgument problem;
  SolverFlags flags;
  std::optional<std::string> solution_path;
  std::optional<std::string> start_path;
  std::optional<std::string> basis_input;
  std::optional<std::string> basis_output;

  [[nodiscard]] Result solved(const ProblemFile& file) const {
    SolutionFile start = start_path ? read_solution(*start_path, file) : SolutionFile{};
    if (basis_input) start.basis = read_basis(*basis_input, problem_of_basis(file));
    Options options = flags.options();
    options.start = start;
    options.decompose = options.decompose || problem.has_dec_file();
    if (options.decompose)
      options.decomposition = problem.decomposition(file, options.decomposition.blocks);
    if (basis_input || options.method == Method::simplex) options.start_basis = start.basis;
    if (basis_output) options.crossover = true;
    const Progress progress("solving", flags.quiet());
    return visit_problem(file, [&](const auto& program) { return solve(program, options); });
  }

  [[nodiscard]] int run() const {
    if (solution_path) problem.check_output(*solution_path);
    if (basis_output) problem.check_output(*basis_output);
    const ProblemFile file = problem.read(flags.quiet());
    const QuadraticProgram* lp = basis_output ? &problem_of_basis(file) : nullptr;
    const Result result = solved(file);
    print_problem(file);
    print_result(result);
    print_first_stage(file, result);
    if (solution_path) write_solution(*solution_path, file, result);
    if (lp != nullptr && result.basis.empty()) {
      print_warning("no basis file is written, since the solve did not end at an optimal vertex");
    } else if (lp != nullptr) {
      write_basis(*basis_output, *lp, result.basis);
    }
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
  command
      .add_option("--read-basis", state->basis_input,
                  "Start the simplex method from an MPS basis file")
      ->type_name("IN.bas");
  command
      .add_option("--write-basis", state->basis_output, "End at a vertex, and write its basis here")
      ->type_name("OUT.bas");
}

}  // namespace saddle::cli
