// Where the time of each solve went, beside what the machine allows.
#pragma once

#include <map>

#include "support/machine.hpp"
#include "support/timed_solve.hpp"

namespace saddle::bench {

/// A limit is the share that the phase would take at the machine's full rate. A factorization must
/// do its operations and write L; a solve must read the values of L twice. The time outside the
/// named phases is given in sweeps: how often each iteration could have read the problem's data.
inline void print_phase_shares(const std::vector<SolveReporter::Run>& runs) {
  std::map<int, std::vector<const SolveReporter::Run*>> by_threads;
  for (const auto& run : runs)
    by_threads[static_cast<int>(run.counters.at("threads"))].push_back(&run);
  for (const auto& [threads, members] : by_threads) {
    const double bandwidth = memory_bandwidth(threads);
    const double rate = dgemm_rate(threads);
    fmt::print(
        "\nPercent of each total. With threads={}, dgemm does {:.1f} GFLOP/s and memory {:.1f} "
        "GB/s.\n",
        threads, rate / 1e9, bandwidth / 1e9);
    fmt::print("{:32}{:>7}{:>9}{:>8}{:>7}{:>8}{:>7}{:>7}{:>8}{:>7}{:>8}\n", "", "setup", "analysis",
               "factor", "limit", "set by", "solve", "limit", "verify", "other", "sweeps");
    for (const SolveReporter::Run* run : members) {
      const auto at = [&](const char* name) { return run->counters.at(name).value; };
      const double total = run->GetAdjustedRealTime();
      const auto percent = [&](double milliseconds) { return 100 * milliseconds / total; };
      const double sweep_of_L = 1e3 * sizeof(double) * at("factor_nonzeros") / bandwidth;
      const double arithmetic = 1e3 * at("factor_flops") / rate;
      const double other = std::max(0.0, total - at("setup_ms") - at("analysis_ms") -
                                             at("factor_ms") - at("solve_ms") - at("verify_ms"));
      const double sweeps = 1e3 * at("data_bytes") * std::max(at("steps"), 1.0) / bandwidth;
      fmt::print("{:32}{:7.0f}{:9.0f}{:8.0f}{:7.1f}{:>8}{:7.0f}{:7.1f}{:8.0f}{:7.0f}{:>8}\n",
                 run->run_name.function_name, percent(at("setup_ms")), percent(at("analysis_ms")),
                 percent(at("factor_ms")),
                 percent(at("factorizations") * std::max(arithmetic, sweep_of_L)),
                 arithmetic > sweep_of_L ? "dgemm" : "memory", percent(at("solve_ms")),
                 percent(2 * at("solves") * sweep_of_L), percent(at("verify_ms")), percent(other),
                 sweeps > 0 ? fmt::format("{:.0f}", other / sweeps) : "");
    }
  }
}

}  // namespace saddle::bench
