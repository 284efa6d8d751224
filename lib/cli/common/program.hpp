// The frame of a command-line program: its subcommands, its errors and its exit codes.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace CLI {  // NOLINT(readability-identifier-naming)
class App;
}

namespace saddle::cli {

enum ExitCode : int {
  exit_success = 0,
  exit_no_verdict = 1,
  exit_bad_input = 2,
  exit_infeasible = 3,
  exit_unbounded = 4,
};

class Program {
 public:
  Program(const std::string& name, const std::string& description);
  ~Program();

  /// Adds a subcommand, and returns it to take its flags. `run` returns the exit code. It should
  /// own what the flags are bound to, through a shared_ptr.
  CLI::App& add_command(const std::string& name, const std::string& description,
                        std::function<int()> run);

  /// Runs the subcommand that the arguments name, guarded.
  int run(int argc, const char* const* argv);

  /// Whatever the work throws becomes a message on standard error and an exit code.
  int guarded(const std::function<int()>& work);

 private:
  struct Command {
    const CLI::App* parser;
    std::function<int()> run;
  };

  int dispatch(int argc, const char* const* argv);

  std::unique_ptr<CLI::App> parser_;
  std::vector<Command> commands_;
};

}  // namespace saddle::cli
