// saddle-qp: `saddle solve`, linked from the part of the library that an LP or QP needs. `./run
// solve` uses it until the rest is built.
//
// The linker puts `saddle_hand_over` in the place of every function that is absent. So a solve
// either runs just the code that it would in the whole program, or starts again there.
#include <unistd.h>

#include <array>
#include <cstdio>
#include <cstdlib>

#include "cli/common/solve_command.hpp"

namespace {

char** arguments = nullptr;

using Vtable = std::array<void (*)(), 64>;

constexpr Vtable vtable_of(void (*function)()) {
  Vtable vtable{};
  vtable.fill(function);
  return vtable;
}

}  // namespace

/// Becomes the command that SADDLE_HAND_OVER names, with this program's arguments.
extern "C" [[noreturn]] void saddle_hand_over() {
  if (char* const command = std::getenv("SADDLE_HAND_OVER")) {
    arguments[0] = command;
    ::execv(command, arguments);
    std::perror(command);
  }
  std::fputs("saddle-qp: this needs the whole program, saddle, which ./run build makes\n", stderr);
  std::_Exit(saddle::cli::exit_bad_input);
}

/// In the place of an absent class's vtable, and of its type information.
extern "C" constexpr Vtable saddle_absent_class = vtable_of(saddle_hand_over);

int main(int argc, char** argv) {
  arguments = argv;
  saddle::cli::Program program("saddle", "Saddle solves linear and quadratic programs.");
  saddle::cli::add_solve_command(program);
  return program.run(argc, argv);
}
