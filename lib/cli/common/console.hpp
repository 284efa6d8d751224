// All that a program prints. Text from a file can do nothing to the terminal once it has passed
// here.
#pragma once

#include <string>
#include <string_view>
#include <thread>

#include "cli/common/program.hpp"
#include "saddle/result.hpp"

namespace saddle::cli {

/// A line of the report, on standard output.
void print_line(std::string_view line = {});

/// A line of the report with a label in its margin.
void print_field(std::string_view label, std::string_view value);

/// The status, the objective, the residuals and the work done.
void print_result(const Result& result);

[[nodiscard]] ExitCode exit_code(Status status);

/// "1 row", "2 rows".
[[nodiscard]] std::string counted(std::int64_t count, std::string_view noun);

/// Sends the report to standard error if this output file is standard output.
void make_way_for(std::string_view output_path);

/// Refuses an output file that cannot be written, or that is this input file, and makes way for it.
/// `kind` says what the input holds: "problem".
void prepare_output(const std::string& output, const std::string& input, std::string_view kind);

/// Throws FileError if the report could not be written.
void finish_report();

/// A line on standard error.
void print_log(std::string_view line);
void print_warning(std::string_view message);

/// While it lives, and if standard error is a terminal, any long silence is filled with a line such
/// as "solving: 12 s", which is erased afterwards.
class Progress {
 public:
  explicit Progress(std::string activity, bool quiet = false);

 private:
  std::jthread ticker_;
};

}  // namespace saddle::cli
