// A program of its own, since it replaces malloc, through which both Eigen and `new` allocate.
#include <doctest/doctest.h>

#include <atomic>
#include <cstddef>
#include <set>
#include <string>

#include "cones/planted.hpp"
#include "models/families/families.hpp"
#include "saddle/solver.hpp"
#include "support/sanitizer.hpp"

namespace {

std::atomic<long> allocations = 0;

}  // namespace

#if defined(__GLIBC__) && !defined(SADDLE_SANITIZED)
constexpr bool can_count = true;

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
extern "C" {
void* __libc_malloc(std::size_t size);
void* __libc_calloc(std::size_t count, std::size_t size);
void* __libc_realloc(void* old, std::size_t size);
void* __libc_memalign(std::size_t alignment, std::size_t size);

void* malloc(std::size_t size) noexcept { return ++allocations, __libc_malloc(size); }
void* calloc(std::size_t count, std::size_t size) noexcept {
  return ++allocations, __libc_calloc(count, size);
}
void* realloc(void* old, std::size_t size) noexcept {
  return ++allocations, __libc_realloc(old, size);
}
void* aligned_alloc(std::size_t alignment, std::size_t size) noexcept {
  return ++allocations, __libc_memalign(alignment, size);
}
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
#else
constexpr bool can_count = false;
#endif

namespace saddle {
namespace {

Update new_state(const QuadraticProgram& problem, int step) {
  Vector b = problem.l;
  for (Index i = 0; i < 12; ++i) b[i] = 0.15 * std::sin(0.7 * step * (i + 1));
  return {.l = b, .u = b};
}

/// Steps a controller, and counts the allocations from each solve's first iteration to its last.
void check_warm_steps(Options options) {
  const QuadraticProgram problem = internal::families::generate("mpc", 600);
  long intervals = 0;
  long inside = 0;
  long last = -1;
  options.on_iteration = [&](const Iteration&) {
    if (last >= 0) {
      ++intervals;
      inside += allocations - last;
    }
    last = allocations;
    return true;
  };

  const long before = allocations;
  Solver solver(problem, options);
  REQUIRE(solver.solve().status == Status::optimal);
  REQUIRE_MESSAGE(allocations > before, "the counter must see the set-up");

  intervals = inside = 0;
  for (int step = 1; step <= 20; ++step) {
    solver.update(new_state(problem, step));
    last = -1;
    REQUIRE(solver.solve().status == Status::optimal);
  }
  CHECK(intervals >= 10);
  CHECK(inside == 0);
}

TEST_CASE("a warm step of MPC allocates nothing inside its iterations" *
          doctest::skip(!can_count)) {
  for (const Method method : {Method::interior_point, Method::augmented_lagrangian, Method::admm}) {
    for (const Factorizer factorizer : {Factorizer::scalar, Factorizer::supernodal}) {
      INFO(std::string(to_string(method)), ", ", std::string(to_string(factorizer)));
      // With its polish, ADMM would finish in one iteration, leaving nothing to count.
      check_warm_steps({.method = method,
                        .threads = 1,
                        .polish = false,
                        .factorization = {.factorizer = factorizer}});
    }
  }
}

// Those steps report no iterations. What a solve allocates for its result is all that remains.
TEST_CASE("correcting the last active set allocates nothing" * doctest::skip(!can_count)) {
  const QuadraticProgram problem = internal::families::generate("mpc", 600);
  Solver solver(problem, {.threads = 1});
  std::set<long> counts;
  std::set<std::int64_t> corrections;
  for (int step = 0; step <= 40; ++step) {
    solver.update(new_state(problem, step));
    const long before = allocations;
    const Result result = solver.solve();
    const long during = allocations - before;
    REQUIRE(result.status == Status::optimal);
    if (step < 3 || result.iterations > 0) continue;
    counts.insert(during);
    corrections.insert(result.statistics.solves);
  }
  CHECK(corrections.size() > 1);
  CHECK(counts.size() == 1);
}

TEST_CASE("PDHG allocates nothing inside its iterations" * doctest::skip(!can_count)) {
  long first = 0;
  long last = 0;
  const auto count = [&](const Iteration& iteration) {
    (iteration.number <= 50 ? first : last) = allocations;
    return true;
  };
  const Options options{.method = Method::pdhg,
                        .abs_tol = 1e-12,
                        .rel_tol = 1e-12,
                        .max_iterations = 500,
                        .threads = 1,
                        .on_iteration = count};
  REQUIRE(solve(internal::families::generate("network", 2000), options).iterations == 500);
  CHECK(last == first);
}

TEST_CASE("the conic method allocates nothing inside its iterations" * doctest::skip(!can_count)) {
  testing::Random random(1);
  const ConeProgram problem =
      testing::plant_cones(random, 40, 15, 3, testing::every_cone()).problem;
  long first = 0;
  long last = 0;
  const auto count = [&](const Iteration& iteration) {
    (iteration.number == 1 ? first : last) = allocations;
    return true;
  };
  REQUIRE(solve(problem, {.threads = 1, .on_iteration = count}).iterations > 5);
  CHECK(last == first);
}

}  // namespace
}  // namespace saddle
