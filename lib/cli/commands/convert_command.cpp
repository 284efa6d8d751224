#include <memory>

#include "cli/commands/commands.hpp"
#include "cli/common/console.hpp"
#include "cli/common/problem_argument.hpp"
#include "cli/common/solver_flags.hpp"

namespace saddle::cli {
namespace {

struct ConvertCommand {
  ProblemArgument problem{/*models=*/false};
  std::string output;
  FileFormat format = FileFormat::automatic;

  [[nodiscard]] int run() const {
    problem.check_output(output);
    const ProblemFile file = problem.read(/*quiet=*/false);
    const Progress progress("writing", output == "-");
    std::visit([&](const auto& program) { write_problem(output, program, format); }, file.problem);
    print_problem(file);
    return exit_success;
  }
};

}  // namespace

void add_convert_command(Program& program) {
  const auto state = std::make_shared<ConvertCommand>();
  CLI::App& command = program.add_command("convert", "Write a problem in another format",
                                          [state] { return state->run(); });
  state->problem.add_to(command);
  command
      .add_option("OUT", state->output,
                  ".mps, .qps, .lp, .cbf or .dat-s, and .gz to compress; - is standard output")
      ->required()
      ->type_name("");
  add_choice(command, "--to", "The format, if the extension is not to decide", state->format,
             {FileFormat::mps, FileFormat::lp, FileFormat::cbf, FileFormat::sdpa});
}

}  // namespace saddle::cli
