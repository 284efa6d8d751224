// How time and memory grow with the size of each seeded family, and fall with threads.
#include <cmath>
#include <map>

#include "models/families/families.hpp"
#include "saddle/solver.hpp"
#include "support/arguments.hpp"
#include "support/timed_solve.hpp"

namespace saddle::bench {
namespace {

namespace families = internal::families;
using Run = SolveReporter::Run;

constexpr const char* usage =
    "flags: --quick --largest=VARIABLES --threads=N --method=NAME --tol=T --time-limit=SECONDS\n"
    "       --benchmark_filter=REGEX --benchmark_out=FILE";

// A cube's factor grows as size^(4/3), and the work as size², so it stops at a tenth of the size.
constexpr double cube_fraction = 0.1;

void register_family(std::string_view name, double largest, const std::vector<int>& thread_counts,
                     Options options) {
  for (Index size = 1000; size <= largest; size *= 10) {
    for (const int threads : thread_counts) {
      options.threads = threads;
      register_solve(fmt::format("{}/{}/threads:{}", name, size, threads),
                     [=](benchmark::State& state) {
                       const QuadraticProgram problem = families::generate(name, size);
                       state.counters["variables"] = problem.q.size();
                       state.counters["threads"] = threads;
                       time_solve(state, [&] { return solve(problem, options); });
                     });
    }
  }
}

bool is_of(const families::Family& family, const Run& run) {
  return run.run_name.function_name.starts_with(fmt::format("{}/", family.name));
}

/// The factor by which a measure grows for ten times the variables, by least squares on logarithms.
template <class Measure>
double tenfold_growth(std::span<const Run> runs, Measure measure) {
  Eigen::ArrayXd x(runs.size());
  Eigen::ArrayXd y(runs.size());
  for (Index k = 0; k < x.size(); ++k) {
    x[k] = std::log(runs[k].counters.at("variables").value);
    y[k] = std::log(measure(runs[k]));
  }
  x -= x.mean();
  return std::pow(10, (x * y).sum() / x.square().sum());
}

void report_growth(const std::vector<Run>& solved) {
  const auto time = [](const Run& run) { return run.GetAdjustedRealTime(); };
  const auto step = [&](const Run& run) {
    const double once = run.counters.at("setup_ms").value + run.counters.at("analysis_ms").value;
    return (time(run) - once) / std::max(1.0, run.counters.at("steps").value);
  };
  const auto memory = [](const Run& run) { return run.counters.at("peak_MB").value; };

  fmt::print("\nGrowth for ten times the variables: fitted to all sizes (and to the last two).\n");
  fmt::print("{:22}{:>8}{:>16}{:>16}{:>16}\n", "", "threads", "time", "time a step", "memory");
  for (const families::Family& family : families::all()) {
    std::map<int, std::vector<Run>> by_threads;
    for (const Run& run : solved) {
      if (is_of(family, run)) {
        by_threads[static_cast<int>(run.counters.at("threads"))].push_back(run);
      }
    }
    for (const auto& entry : by_threads) {
      const std::span<const Run> runs = entry.second;
      if (runs.size() < 2) continue;
      const auto cell = [&](auto measure) {
        return fmt::format("{:.1f} ({:.1f})", tenfold_growth(runs, measure),
                           tenfold_growth(runs.last(2), measure));
      };
      fmt::print("{:11}{:11}{:8}{:>16}{:>16}{:>16}\n", family.name, family.banded ? "banded" : "",
                 entry.first, cell(time), cell(step), cell(memory));
    }
  }
}

// Amdahl's law, with the serial share that the largest size shows (Karp and Flatt, 1990).
void report_serial_shares(const std::vector<Run>& solved) {
  fmt::print("\nThreads at the largest size. The last column is a model, by Amdahl's law.\n");
  fmt::print("{:32}{:>10}{:>14}{:>14}\n", "", "speed-up", "serial share", "on 16 cores");
  for (const families::Family& family : families::all()) {
    const Run* alone = nullptr;
    const Run* last = nullptr;
    for (const Run& run : solved) {
      if (!is_of(family, run)) continue;
      last = &run;
      if (run.counters.at("threads").value == 1) alone = &run;
    }
    if (alone == nullptr || last == alone ||
        last->counters.at("variables").value != alone->counters.at("variables").value)
      continue;
    const double threads = last->counters.at("threads").value;
    const double speedup = alone->GetAdjustedRealTime() / last->GetAdjustedRealTime();
    const double serial = std::clamp((threads / speedup - 1) / (threads - 1), 0.0, 1.0);
    fmt::print("{:32}{:10.2f}{:14.2f}{:14.1f}\n", last->run_name.function_name, speedup, serial,
               1 / (serial + (1 - serial) / 16));
  }
}

int run(Arguments arguments) {
  const double largest = arguments.take_number("--largest", arguments.take("--quick") ? 1e5 : 1e6);
  const std::vector<int> thread_counts = arguments.take_thread_counts();
  const Options options = arguments.take_options();
  if (!arguments.rest().empty()) {
    throw InputError(fmt::format("unknown argument {}\n{}", arguments.rest().front(), usage));
  }
  for (const families::Family& family : families::all()) {
    const double fraction = family.name == "cube" ? cube_fraction : 1;
    register_family(family.name, fraction * largest, thread_counts, options);
  }
  SolveReporter reporter;
  benchmark::RunSpecifiedBenchmarks(&reporter);
  report_growth(reporter.solved);
  report_serial_shares(reporter.solved);
  return reporter.failures > 0 ? 1 : 0;
}

}  // namespace
}  // namespace saddle::bench

int main(int argc, char** argv) {
  return saddle::bench::run_program(argc, argv, saddle::bench::run);
}
