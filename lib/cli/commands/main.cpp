#include "cli/commands/commands.hpp"
#include "cli/common/solve_command.hpp"

int main(int argc, char** argv) {
  using namespace saddle::cli;
  Program program("saddle", "Saddle solves large sparse optimization problems.");
  add_solve_command(program);
  add_explain_command(program);
  add_check_command(program);
  add_convert_command(program);
  add_structure_command(program);
  add_fit_command(program);
  add_predict_command(program);
  add_generate_command(program);
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  if (arguments.size() > 1 && arguments[1] == "-AMPL") {
    return program.guarded([&] { return answer_ampl(arguments); });
  }
  return program.run(argc, argv);
}
