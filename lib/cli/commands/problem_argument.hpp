#pragma once

#include <string>

#include "cli/common/program.hpp"
#include "saddle/io.hpp"

namespace saddle::cli {

/// The problem file of a command, and the flags that say how to read it.
class ProblemArgument {
 public:
  void add_to(CLI::App& command);

  /// Reads the file, and prints its warnings.
  [[nodiscard]] ProblemFile read(bool quiet) const;

  /// Refuses an output file that cannot be written, or that is the problem file itself.
  void check_output(const std::string& output) const;

 private:
  std::string path_;
  ReadOptions options_{.compact_constraints = true};
};

/// The report's line on the problem's kind and size.
void print_problem(const ProblemFile& file);

}  // namespace saddle::cli
