#include "core/parallel.hpp"

#include <omp.h>
#include <sched.h>

#include <atomic>
#include <cstdint>
#include <exception>

namespace saddle::internal {
namespace {

// Moves the calling thread off a core, and leaves it as free as it was.
void leave_core([[maybe_unused]] int core) {
#ifdef __linux__
  cpu_set_t allowed;
  if (core < 0 || sched_getcpu() != core || sched_getaffinity(0, sizeof allowed, &allowed) != 0) {
    return;
  }
  cpu_set_t others = allowed;
  CPU_CLR(core, &others);
  if (sched_setaffinity(0, sizeof others, &others) == 0) {
    sched_setaffinity(0, sizeof allowed, &allowed);
  }
#endif
}

int current_core() {
#ifdef __linux__
  return sched_getcpu();
#else
  return -1;
#endif
}

// Of the exceptions that items throw, keeps the one with the lowest index.
class FirstFailure {
 public:
  void attempt(Callback<Index> body, Index item) {
    try {
      body(item);
    } catch (...) {
#pragma omp critical(saddle_parallel_failure)
      if (!thrown_ || item < item_) {
        item_ = item;
        thrown_ = std::current_exception();
      }
    }
  }

  void rethrow() const {
    if (thrown_) std::rethrow_exception(thrown_);
  }

 private:
  std::exception_ptr thrown_;
  Index item_ = 0;
};

// Set while this thread belongs to an open team, and is in no parallel loop.
thread_local bool may_ask_team = false;

// Each of the team takes a task once it is free. The asker takes those that are left.
void ask_team(int threads, Callback<int> body) {
  may_ask_team = false;
  for (int thread = 1; thread < threads; ++thread) {
#pragma omp task firstprivate(thread, body)
    body(thread);
  }
  body(0);
#pragma omp taskwait
  may_ask_team = true;
}

}  // namespace

bool may_start_threads() { return may_ask_team || omp_in_parallel() == 0; }

// Some schedulers start or wake a thread on its parent's core, where the two then spin at barriers
// in turn, for whole time slices. Stepping aside takes microseconds.
void run_team(int threads, Callback<int> body) {
  if (may_ask_team) return ask_team(threads, body);
  const int leaders_core = current_core();
#pragma omp parallel num_threads(threads)
  {
    const int thread = omp_get_thread_num();
    if (thread > 0) leave_core(leaders_core);
    body(thread);
  }
}

void run_open_team(int threads, Callback<int> body) {
  run_team(threads, [&](int thread) {
    may_ask_team = true;
    body(thread);
    may_ask_team = false;
  });
}

void deal_in_order(int threads, Index count, Callback<Index> body) {
  FirstFailure failure;
  std::atomic<Index> next = 0;
  run_team(threads, [&](int /*thread*/) {
    for (Index item = next++; item < count; item = next++) failure.attempt(body, item);
  });
  failure.rethrow();
}

void deal_tiles(int threads, Index count, Callback<Index> body) {
  static_assert(Tiles::most <= 64);
  FirstFailure failure;
  std::atomic<std::uint64_t> taken = 0;
  const auto take = [&](Index tile) {
    const std::uint64_t bit = std::uint64_t{1} << tile;
    if ((taken.load() & bit) == 0 && (taken.fetch_or(bit) & bit) == 0) failure.attempt(body, tile);
  };
  run_team(threads, [&](int thread) {
    const Index begin = count * thread / threads;
    const Index end = count * (thread + 1) / threads;
    for (Index tile = begin; tile < end; ++tile) take(tile);
    for (Index back = 1; back <= count - (end - begin); ++back)
      take((begin + count - back) % count);
  });
  failure.rethrow();
}

}  // namespace saddle::internal
