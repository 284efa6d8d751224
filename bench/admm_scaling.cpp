// How ADMM scales with threads, and with the number of blocks.
#include "separable_problems.hpp"

namespace {

using namespace saddle;

template <class Problem>
void two_threads(benchmark::State& state, Problem (*make)(bench::Share)) {
  const Problem problem = make({static_cast<int>(state.range(0))});
  const auto on = [&](int threads) {
    return [&, threads] { return solve(problem, {.threads = threads}); };
  };
  bench::compare(state, on(1), on(2));
}

// Each block is a Huber loss about a point of its own, in four variables.
template <class Problem>
Problem tiny_blocks(Index count) {
  std::mt19937_64 random(1);
  Problem problem{.g = functions::squared_l2()};
  for (Index i = 0; i < count; ++i) {
    problem.blocks.push_back(
        {functions::translated(functions::huber(0.1), bench::uniform_vector(random, 4, -1, 2))});
  }
  return problem;
}

// Of a whole solve, set-up and checks included, with tolerances that it cannot meet so soon.
template <class Problem>
double nanoseconds_per_block_step(const Problem& problem, int threads) {
  const Result result =
      solve(problem, {.abs_tol = 1e-300, .rel_tol = 0, .max_iterations = 60, .threads = threads});
  return 1e9 * result.seconds / static_cast<double>(result.iterations * std::ssize(problem.blocks));
}

template <class Problem>
void many_blocks(benchmark::State& state) {
  constexpr int repeats_of_few = 20;
  const auto threads = static_cast<int>(state.range(0));
  const auto few = tiny_blocks<Problem>(1000);
  const auto many = tiny_blocks<Problem>(100'000);
  std::vector<double> ratios;
  for ([[maybe_unused]] auto round : state) {
    double of_few = 0;
    for (int k = 0; k < repeats_of_few; ++k) {
      of_few += nanoseconds_per_block_step(few, threads) / repeats_of_few;
    }
    ratios.push_back(nanoseconds_per_block_step(many, threads) / of_few);
    state.counters["ns_at_1000"] = of_few;
  }
  bench::report_ratios(state, ratios);
}

}  // namespace

BENCHMARK_CAPTURE(two_threads, consensus, bench::lasso_by_samples)
    ->ArgName("blocks")
    ->Arg(16)
    ->Iterations(bench::rounds);
BENCHMARK_CAPTURE(two_threads, sharing, bench::ramped_dispatch)
    ->ArgName("blocks")
    ->Arg(64)
    ->Iterations(bench::rounds);
BENCHMARK(many_blocks<ConsensusProblem>)
    ->ArgName("threads")
    ->Arg(1)
    ->Arg(2)
    ->Iterations(bench::rounds);
BENCHMARK(many_blocks<SharingProblem>)
    ->ArgName("threads")
    ->Arg(1)
    ->Arg(2)
    ->Iterations(bench::rounds);
