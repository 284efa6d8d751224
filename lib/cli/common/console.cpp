#include "cli/common/console.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <chrono>
#include <cmath>
#include <condition_variable>
#include <cstdio>
#include <mutex>

#include "io/file_error.hpp"
#include "io/output_file.hpp"
#include "io/text.hpp"
#include "saddle/error.hpp"

namespace saddle::cli {
namespace {

using Clock = std::chrono::steady_clock;

// People start to wonder after a second of silence.
constexpr std::chrono::seconds longest_silence{1};

struct Console {
  std::mutex mutex;
  std::FILE* report = stdout;
  Clock::time_point last_line = Clock::now();
  std::size_t progress_width = 0;

  void show_progress(const std::string& text) {
    if (text.empty() && progress_width == 0) return;
    std::fputs(fmt::format("\r{:{}}\r{}", "", progress_width, text).c_str(), stderr);
    progress_width = text.size();
  }

  void print(std::FILE* stream, std::string_view line) {
    const std::scoped_lock lock(mutex);
    show_progress("");
    if (stream == stderr) std::fflush(stdout);  // keeps the order when both go to one file
    std::fputs((internal::printable(line) + '\n').c_str(), stream);
    last_line = Clock::now();
  }
};

Console console;

void tick(const std::stop_token& stop, const std::string& activity) {
  const Clock::time_point start = Clock::now();
  std::condition_variable_any timer;
  std::unique_lock lock(console.mutex);
  while (!timer.wait_for(lock, stop, longest_silence, [&] { return stop.stop_requested(); })) {
    if (Clock::now() - console.last_line < longest_silence) continue;
    const auto seconds = std::chrono::duration_cast<std::chrono::seconds>(Clock::now() - start);
    console.show_progress(fmt::format("{}: {} s", activity, seconds.count()));
  }
  console.show_progress("");
}

}  // namespace

void print_line(std::string_view line) { console.print(console.report, line); }

void print_field(std::string_view label, std::string_view value) {
  print_line(fmt::format("{:<12}{}", label, value));
}

void print_result(const Result& result) {
  const auto& [method, abs_tol, rel_tol, threads, factorization] = result.choices;
  const auto& [primal, dual, gap] = result.residuals;
  print_field("Status", to_string(result.status));
  // The first sentence about an optimum says no more than its status.
  const std::size_t end = result.status == Status::optimal ? result.message.find(". ") : 0;
  if (end != std::string::npos && !result.message.empty()) {
    print_field("", result.message.substr(end == 0 ? 0 : end + 2));
  }
  if (std::isfinite(result.objective)) {
    print_field("Objective", fmt::format("{:.10g}", result.objective + 0.0));
    print_field("Residuals",
                fmt::format("primal {:.1e}, dual {:.1e}, gap {:.1e}", primal, dual, gap));
  }
  print_field("Method",
              fmt::format("{}, {}, tolerances {:g} absolute and {:g} relative", to_string(method),
                          counted(threads, "thread"), abs_tol, rel_tol));
  if (result.statistics.factor_nonzeros > 0) {
    print_field("Factor",
                fmt::format("{}, {} ordering, {} system, {}", to_string(factorization.factorizer),
                            to_string(factorization.ordering), to_string(factorization.form),
                            counted(result.statistics.factor_nonzeros, "nonzero")));
  }
  print_field("Iterations", std::to_string(result.iterations));
  print_field("Time", fmt::format("{:.{}f} s", result.seconds, result.seconds < 1 ? 4 : 2));
}

ExitCode exit_code(Status status) {
  switch (status) {
    case Status::optimal:
      return exit_success;
    case Status::infeasible:
      return exit_infeasible;
    case Status::unbounded:
      return exit_unbounded;
    case Status::nonconvex:
      return exit_bad_input;
    default:
      return exit_no_verdict;
  }
}

std::string counted(std::int64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

void make_way_for(std::string_view output_path) {
  if (output_path == "-" || output_path == "/dev/stdout") console.report = stderr;
}

void prepare_output(const std::string& output, const std::string& input, std::string_view kind) {
  std::error_code absent;
  if (std::filesystem::is_regular_file(input, absent) &&
      std::filesystem::equivalent(input, output, absent)) {
    internal::fail_file(output, "this is the {} file, which would be lost; give another name",
                        kind);
  }
  internal::require_writable(output);
  make_way_for(output);
}

void finish_report() {
  if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
    throw FileError("standard output: cannot be written; the disk may be full");
  }
}

void print_log(std::string_view line) { console.print(stderr, line); }

void print_warning(std::string_view message) { print_log(fmt::format("warning: {}", message)); }

Progress::Progress(std::string activity, bool quiet) {
  if (!quiet && ::isatty(STDERR_FILENO) != 0) ticker_ = std::jthread(tick, std::move(activity));
}

}  // namespace saddle::cli
