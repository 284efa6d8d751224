// One rank against all, each with one thread:  mpirun -n 2 build/bench/bench_mpi_scaling
#include <chrono>
#include <thread>

#include "saddle/mpi.hpp"
#include "separable_problems.hpp"

namespace {

using namespace saddle;

int rank = 0;
int ranks = 1;

// Since the last solve on all ranks began.
double allreduces = 0;
double allreduce_bytes = 0;

// MPI_Barrier spins, which would slow the rank that is being timed alone.
void sleep_until_all_arrive() {
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(MPI_COMM_WORLD, &request);
  for (int done = 0; done == 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE)) {
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
  MPI_Barrier(MPI_COMM_WORLD);
}

// Every rank solves the whole problem, and they meet at each iteration. That is equal work with no
// data to send, so it is slower than a lone solve by what the machine takes, and by a callback.
template <class Problem>
double seconds_in_lockstep(const Problem& whole) {
  const auto meet = [](const Iteration& /*iteration*/) {
    return MPI_Barrier(MPI_COMM_WORLD) == MPI_SUCCESS;
  };
  return mpi::solve(whole, MPI_COMM_SELF, {.threads = 1, .on_iteration = meet}).seconds;
}

template <class Problem>
void all_ranks(benchmark::State& state, Problem (*make)(bench::Share)) {
  const auto blocks = static_cast<int>(state.range(0));
  const Problem whole = make({blocks});
  const Problem share = make({blocks, rank, ranks});
  // Cores differ in speed, so the ranks take turns at solving alone.
  int turn = 0;
  double seconds_alone = 0;
  const auto alone = [&] {
    turn = (turn + 1) % ranks;
    Result result = rank == turn ? mpi::solve(whole, MPI_COMM_SELF, {.threads = 1}) : Result{};
    sleep_until_all_arrive();
    MPI_Bcast(&result.seconds, 1, MPI_DOUBLE, turn, MPI_COMM_WORLD);
    MPI_Bcast(&result.iterations, 1, MPI_INT64_T, turn, MPI_COMM_WORLD);
    seconds_alone = result.seconds;
    return result;
  };
  std::vector<double> limits;
  const auto together = [&] {
    allreduces = allreduce_bytes = 0;
    Result result = mpi::solve(share, MPI_COMM_WORLD, {.threads = 1});
    limits.push_back(ranks * seconds_alone / seconds_in_lockstep(whole));
    return result;
  };
  bench::compare(state, alone, together);
  state.counters["machine_limit"] = bench::quantile(limits, 0.5);
  state.counters["allreduces"] = allreduces;
  state.counters["allreduce_bytes"] = allreduce_bytes;
}

class Silent final : public benchmark::BenchmarkReporter {
  bool ReportContext(const Context& /*context*/) override { return true; }
  void ReportRuns(const std::vector<Run>& /*runs*/) override {}
};

}  // namespace

// Counts the traffic, through MPI's profiling interface.
int MPI_Allreduce(const void* sendbuf, void* recvbuf, int count, MPI_Datatype datatype, MPI_Op op,
                  MPI_Comm comm) {
  int size = 0;
  MPI_Type_size(datatype, &size);
  ++allreduces;
  allreduce_bytes += static_cast<double>(count) * size;
  return PMPI_Allreduce(sendbuf, recvbuf, count, datatype, op, comm);
}

// A solve of the smaller problems takes a second or two on one rank, and of the larger ones twenty.
constexpr int short_rounds = 31;
constexpr int long_rounds = 5;
BENCHMARK_CAPTURE(all_ranks, consensus, bench::lasso_by_samples)
    ->ArgName("blocks")
    ->Arg(16)
    ->Iterations(short_rounds);
BENCHMARK_CAPTURE(all_ranks, sharing, bench::ramped_dispatch)
    ->ArgName("blocks")
    ->Arg(64)
    ->Iterations(short_rounds);
BENCHMARK_CAPTURE(all_ranks, consensus, bench::lasso_by_samples)
    ->ArgName("blocks")
    ->Arg(128)
    ->Iterations(long_rounds);
BENCHMARK_CAPTURE(all_ranks, sharing, bench::ramped_dispatch)
    ->ArgName("blocks")
    ->Arg(1024)
    ->Iterations(long_rounds);

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  benchmark::Initialize(&argc, argv);
  Silent silent;
  benchmark::RunSpecifiedBenchmarks(rank == 0 ? nullptr : &silent);
  MPI_Finalize();
}
