// What the benchmarks of whole solves share: timing, peak memory and the report.
#pragma once

#include <benchmark/benchmark.h>
#include <fmt/core.h>
#include <malloc.h>

#include <algorithm>
#include <cstdio>
#include <fstream>
#include <string>
#include <string_view>
#include <vector>

#include "saddle/result.hpp"

namespace saddle::bench {

inline double resident_megabytes(std::string_view field) {
  std::ifstream status("/proc/self/status");
  double kilobytes = 0;
  for (std::string word; status >> word;) {
    if (word == field) status >> kilobytes;
  }
  return kilobytes / 1024;
}

/// Returns free memory to the system, starts the peak anew, and returns what is resident.
inline double reset_peak_megabytes() {
  malloc_trim(0);
  std::ofstream("/proc/self/clear_refs") << 5;
  return resident_megabytes("VmRSS:");
}

/// Times `solve`, as the best of three if it takes under a second. Only a status that Saddle has
/// verified on the problem's own data counts; any other is reported as an error.
template <class Solve>
void time_solve(benchmark::State& state, Solve solve) {
  for ([[maybe_unused]] auto once : state) {
    const double before = reset_peak_megabytes();
    Result best = solve();
    state.counters["peak_MB"] = resident_megabytes("VmHWM:") - before;
    if (best.status != Status::optimal && best.status != Status::infeasible &&
        best.status != Status::unbounded) {
      state.SkipWithError(fmt::format("{}: {}", to_string(best.status), best.message).c_str());
      break;
    }
    for (int repeat = 0; repeat < 2 && best.seconds < 1; ++repeat) {
      malloc_trim(0);  // or small problems alone would be spared their page faults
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
    state.counters["factor_flops"] = work.factor_flops;
    state.counters["factorizations"] = work.factorizations;
    state.counters["solves"] = work.solves;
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
