#include "cli/commands/commands.hpp"

int main(int argc, char** argv) {
  using namespace saddle::cli;
  Program program("saddle", "Saddle solves large sparse optimization problems.");
  add_solve_command(program);
  add_explain_command(program);
  add_check_command(program);
  add_convert_command(program);
  add_fit_command(program);
  add_predict_command(program);
  add_generate_command(program);
  return program.run(argc, argv);
}
