#pragma once

#include <optional>
#include <string>

#include "cli/common/program.hpp"
#include "saddle/io.hpp"
#include "saddle/model.hpp"
#include "saddle/structure.hpp"

namespace saddle::cli {

/// The problem file of a command, and the flags that say how to read it.
class ProblemArgument {
 public:
  /// `models` says whether the command takes nonlinear ones.
  explicit ProblemArgument(bool models = true)
      : options_{.compact_constraints = true, .models = models} {}

  void add_to(CLI::App& command);

  /// The flag for a .dec file.
  void add_blocks_to(CLI::App& command);

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] const ReadOptions& options() const { return options_; }
  [[nodiscard]] bool has_dec_file() const { return dec_path_.has_value(); }

  /// Whether its blocks are those of a scenario tree.
  [[nodiscard]] bool has_own_stages() const;

  /// The labels of the .dec file, or else of the stages, if there are any.
  [[nodiscard]] DecompositionOptions decomposition(const ProblemFile& file, int bundles) const;

  /// Reads the file, and prints its warnings.
  [[nodiscard]] ProblemFile read(bool quiet) const;

  /// Refuses an output file that cannot be written, or that is the problem file itself.
  void check_output(const std::string& output) const;

 private:
  std::string path_;
  std::optional<std::string> dec_path_;
  ReadOptions options_;
};

/// Calls `act` with the file's model or program.
template <class Act>
auto visit_problem(const ProblemFile& file, const Act& act) {
  return file.model ? act(*file.model) : std::visit(act, file.problem);
}

/// The report's line on the problem's kind and size.
void print_problem(const ProblemFile& file);

/// For a stochastic program: its tree, and the decisions to be taken now.
void print_stages(const ProblemFile& file);
void print_first_stage(const ProblemFile& file, const Result& result);

/// The file's LP or QP. Refuses any other problem.
[[nodiscard]] const QuadraticProgram& decomposable(const ProblemFile& file);

}  // namespace saddle::cli
