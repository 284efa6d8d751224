#pragma once

#include <optional>
#include <string>

#include "cli/common/solver_flags.hpp"
#include "saddle/fit.hpp"

namespace saddle::cli {

/// What `saddle fit` and `saddle-mpi fit` both take. It must stay where it is once added.
struct FitArguments {
  void add_to(CLI::App& command);

  /// Refuses a model file that cannot be written, or that is the data file itself.
  void check_output() const;

  std::string path;
  DatasetOptions reading;
  FitSettings settings;
  SolverFlags flags;
  std::optional<std::string> model_path;
};

/// The report's lines on the data, and on a model's weights.
void print_dataset(const Dataset& data, Index samples, Index entries);
void print_model(const LinearModel& model);

}  // namespace saddle::cli
