#include "core/speculation.hpp"

#include <doctest/doctest.h>

#include <atomic>
#include <stdexcept>
#include <thread>

#include "core/error.hpp"
#include "core/parallel.hpp"

namespace saddle::internal {
namespace {

void work_until_interrupted(const Context& context) {
  for (;; std::this_thread::yield()) context.checkpoint();
}

TEST_CASE("speculative work counts only if it is wanted") {
  for (const int threads : {1, 2}) {
    CAPTURE(threads);
    const Context context({.threads = threads});
    const auto yes = [] { return true; };
    const auto no = [] { return false; };
    const auto fail = [](const Context&) { throw std::domain_error("work"); };
    int done = 0;
    CHECK(speculate(context, true, yes, [&](const Context&) { ++done; }));
    CHECK(done == 1);
    CHECK_FALSE(speculate(context, true, no, work_until_interrupted));
    CHECK_FALSE(speculate(context, true, no, fail));
    CHECK_THROWS_AS(speculate(context, true, yes, fail), std::domain_error);
    const auto undecided = []() -> bool { throw std::range_error("decision"); };
    CHECK_THROWS_AS(speculate(context, true, undecided, work_until_interrupted), std::range_error);
  }
}

TEST_CASE("speculative work heeds the caller's request to stop") {
  static std::stop_source stop;  // GCC 12 takes a local one to be uninitialized
  const Context context({.threads = 2, .stop = stop.get_token()});
  const auto stop_and_want = [&] { return stop.request_stop(); };
  CHECK_THROWS_AS(speculate(context, true, stop_and_want, work_until_interrupted), Interruption);
}

TEST_CASE("spare steps run beside the work, end with it, and pass their failures on") {
  const Context context({.threads = 2});
  const auto caller = std::this_thread::get_id();
  std::atomic<int> steps = 0;
  const auto work = [&] {
    CHECK(std::this_thread::get_id() == caller);
    while (steps < 3) std::this_thread::yield();
  };
  with_spare_steps(context, work, [&] { return ++steps > 0; });
  CHECK(steps >= 3);
  const auto failing_step = [&]() -> bool {
    steps = 3;
    throw std::range_error("step");
  };
  steps = 0;
  CHECK_THROWS_AS(with_spare_steps(context, work, failing_step), std::range_error);
  CHECK_THROWS_AS(with_spare_steps(
                      context, [] { throw std::domain_error("work"); }, [] { return true; }),
                  std::domain_error);
  with_spare_steps(Context({.threads = 1}), work, failing_step);
}

// Neither item can end until the other has begun.
TEST_CASE("a thread that is done with its steps, or its work, joins the other's loops") {
  const Context context({.threads = 2});
  std::atomic<int> begun = 0, threads_within = 0;
  const auto loop_for_two = [&] {
    REQUIRE(context.threads() == 2);
    parallel_for(2, 2, [&](Index /*item*/) {
      threads_within += context.threads();
      for (++begun; begun % 2 != 0;) std::this_thread::yield();
    });
    return false;
  };
  with_spare_steps(context, loop_for_two, [] { return false; });
  const auto await_steps = [&] {
    while (begun == 2) std::this_thread::yield();
  };
  with_spare_steps(context, await_steps, loop_for_two);
  CHECK(threads_within == 4);
}

}  // namespace
}  // namespace saddle::internal
