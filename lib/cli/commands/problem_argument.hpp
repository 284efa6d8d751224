#pragma once

#include <string>

#include "cli/common/program.hpp"
#include "saddle/io.hpp"
#include "saddle/model.hpp"

namespace saddle::cli {

/// The problem file of a command, and the flags that say how to read it.
class ProblemArgument {
 public:
  /// `models` says whether the command takes nonlinear ones.
  explicit ProblemArgument(bool models = true)
      : options_{.compact_constraints = true, .models = models} {}

  void add_to(CLI::App& command);

  /// Reads the file, and prints its warnings.
  [[nodiscard]] ProblemFile read(bool quiet) const;

  /// Refuses an output file that cannot be written, or that is the problem file itself.
  void check_output(const std::string& output) const;

 private:
  std::string path_;
  ReadOptions options_;
};

/// Calls `act` with the file's model or program.
template <class Act>
auto visit_problem(const ProblemFile& file, const Act& act) {
  return file.model ? act(*file.model) : std::visit(act, file.problem);
}

/// The report's line on the problem's kind and size.
void print_problem(const ProblemFile& file);

}  // namespace saddle::cli
