// What the benchmarks of whole solves share: flags, timing, peak memory and the report.
#pragma once

#include <benchmark/benchmark.h>
#include <fmt/core.h>
#include <malloc.h>

#include <algorithm>
#include <cstdio>
#include <fstream>
#include <optional>
#include <string>
#include <string_view>
#include <thread>
#include <vector>

#include "saddle/error.hpp"
#include "saddle/options.hpp"
#include "saddle/result.hpp"

namespace saddle::bench {

/// The arguments that Google Benchmark leaves. Flags are written --name or --name=value.
class Arguments {
 public:
  /// Unless told otherwise, the results also go to a JSON file beside the program.
  Arguments(int argc, char** argv) {
    std::string output = fmt::format("--benchmark_out={}.json", argv[0]);
    std::vector<char*> all = {argv[0], output.data()};
    all.insert(all.end(), argv + 1, argv + argc);
    int count = static_cast<int>(all.size());
    benchmark::Initialize(&count, all.data());
    rest_.assign(all.begin() + 1, all.begin() + count);
  }

  std::optional<std::string> take(const std::string& flag) {
    const auto found = std::ranges::find_if(
        rest_, [&](const std::string& word) { return (word + "=").starts_with(flag + "="); });
    if (found == rest_.end()) return {};
    std::string value = found->substr(std::min(flag.size() + 1, found->size()));
    rest_.erase(found);
    return value;
  }

  double take_number(const std::string& flag, double otherwise) {
    const std::optional<std::string> text = take(flag);
    if (!text) return otherwise;
    char* end = nullptr;
    const double value = std::strtod(text->c_str(), &end);
    if (text->empty() || *end != '\0' || !(value >= 0 && value < infinity)) {
      throw InputError("write " + flag + "=N, where N is a number and not negative");
    }
    return value;
  }

  /// --method, --tol and --time-limit.
  Options take_options() {
    Options options{.method = parse_method(take("--method").value_or("automatic")),
                    .time_limit = take_number("--time-limit", 600)};
    if (const double tol = take_number("--tol", 0); tol > 0)
      options.abs_tol = options.rel_tol = tol;
    return options;
  }

  /// The one count that --threads gives, or else 1, 2, 4, … and the number of cores.
  std::vector<int> take_thread_counts() {
    if (const double only = take_number("--threads", 0); only > 0) return {static_cast<int>(only)};
    const int cores = static_cast<int>(std::max(1U, std::thread::hardware_concurrency()));
    std::vector<int> counts;
    for (int count = 1; count < cores; count *= 2) counts.push_back(count);
    counts.push_back(cores);
    return counts;
  }

  [[nodiscard]] const std::vector<std::string>& rest() const { return rest_; }

 private:
  std::vector<std::string> rest_;
};

/// The whole of a main(): calls run(arguments), and turns bad input into a message.
inline int run_program(int argc, char** argv, int (*run)(Arguments)) {
  try {
    return run({argc, argv});
  } catch (const Error& error) {
    fmt::print(stderr, "{}\n", error.what());
    return 2;
  }
}

inline double resident_megabytes(std::string_view field) {
  std::ifstream status("/proc/self/status");
  double kilobytes = 0;
  for (std::string word; status >> word;) {
    if (word == field) status >> kilobytes;
  }
  return kilobytes / 1024;
}

/// Times `solve`, as the best of three if it takes under a second. Only a status that Saddle has
/// verified on the problem's own data counts; any other is reported as an error.
template <class Solve>
void time_solve(benchmark::State& state, Solve solve) {
  for ([[maybe_unused]] auto once : state) {
    malloc_trim(0);
    std::ofstream("/proc/self/clear_refs") << 5;  // resets the peak
    const double before = resident_megabytes("VmRSS:");
    Result best = solve();
    state.counters["peak_MB"] = resident_megabytes("VmHWM:") - before;
    if (best.status != Status::optimal && best.status != Status::infeasible &&
        best.status != Status::unbounded) {
      state.SkipWithError(fmt::format("{}: {}", to_string(best.status), best.message).c_str());
      break;
    }
    for (int repeat = 0; repeat < 2 && best.seconds < 1; ++repeat) {
      if (Result again = solve(); again.seconds < best.seconds) best = std::move(again);
    }

    const Statistics& work = best.statistics;
    const double flops = work.factor_flops * work.factorizations;
    state.SetIterationTime(best.seconds);
    state.counters["steps"] = best.iterations;
    state.counters["setup_ms"] = 1e3 * work.setup_seconds;
    state.counters["analysis_ms"] = 1e3 * work.analysis_seconds;
    state.counters["factor_ms"] = 1e3 * work.factor_seconds;
    state.counters["solve_ms"] = 1e3 * work.solve_seconds;
    state.counters["verify_ms"] = 1e3 * work.verify_seconds;
    state.counters["factor_nonzeros"] = work.factor_nonzeros;
    state.counters["GFLOP/s"] = flops > 0 ? 1e-9 * flops / work.factor_seconds : 0;
  }
}

/// `run` sets the counters "variables" and "threads", and calls `time_solve`.
template <class Run>
void register_solve(const std::string& name, Run run) {
  benchmark::RegisterBenchmark(name.c_str(), run)
      ->Iterations(1)
      ->UseManualTime()
      ->Unit(benchmark::kMillisecond);
}

/// Prints a line for each solve, and keeps the runs.
class SolveReporter : public benchmark::BenchmarkReporter {
 public:
  bool ReportContext(const Context& /*context*/) override {
    fmt::print("Times in ms. Peak memory is what a solve adds to the problem's own.\n");
    fmt::print("{:32}{:>9}{:>10}{:>6}{:>8}{:>9}{:>9}{:>9}{:>8}{:>10}{:>8}{:>8}\n", "", "variables",
               "total", "steps", "setup", "analysis", "factor", "solve", "verify", "nnz(L)",
               "GFLOP/s", "MB");
    return true;
  }

  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      fmt::print("{:32}", run.run_name.function_name);
      if (!run.counters.contains("steps")) {
        fmt::print(" NOT SOLVED  {}\n", why_skipped(run));
        ++failures;
        continue;
      }
      const auto at = [&](const char* name) { return run.counters.at(name).value; };
      fmt::print(
          "{:9.0f}{:10.1f}{:6.0f}{:8.1f}{:9.1f}{:9.1f}{:9.1f}{:8.1f}{:10.2e}{:8.1f}{:8.1f}\n",
          at("variables"), run.GetAdjustedRealTime(), at("steps"), at("setup_ms"),
          at("analysis_ms"), at("factor_ms"), at("solve_ms"), at("verify_ms"),
          at("factor_nonzeros"), at("GFLOP/s"), at("peak_MB"));
      solved.push_back(run);
    }
    std::fflush(stdout);
  }

  std::vector<Run> solved;
  int failures = 0;

 private:
  // Google Benchmark 1.8 renamed the field.
  static std::string why_skipped(const auto& run) {
    if constexpr (requires { run.skip_message; }) {
      return run.skip_message;
    } else {
      return run.error_message;
    }
  }
};

}  // namespace saddle::bench
