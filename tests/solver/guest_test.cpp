// Saddle runs inside other people's processes, and must leave them as it found them.
#include <doctest/doctest.h>
#include <omp.h>

#include <csignal>
#include <fstream>
#include <string>

#include "core/huge_pages.hpp"
#include "core/machine.hpp"
#include "linalg/dense.hpp"
#include "saddle/error.hpp"
#include "saddle/solver.hpp"
#include "support/files.hpp"
#include "support/random.hpp"

namespace saddle::testing {
namespace {

TEST_CASE("nested dissection leaves signal handlers, with their flags, as they were") {
  Random random(3);
  const QuadraticProgram problem = planted_program(random, 300, 200, 20).problem;
  for (const int signal : {SIGTERM, SIGABRT}) {
    struct sigaction own {
    }, saved{}, after{};
    own.sa_sigaction = [](int, siginfo_t*, void*) {};
    own.sa_flags = SA_SIGINFO | SA_RESTART;
    sigaction(signal, &own, &saved);
    const Result result =
        solve(problem, {.factorization = {.ordering = Ordering::nested_dissection}});
    sigaction(signal, &saved, &after);
    CHECK(result.choices.factorization.ordering == Ordering::nested_dissection);
    CHECK((after.sa_sigaction == own.sa_sigaction));
    CHECK((after.sa_flags & (SA_SIGINFO | SA_RESTART | SA_RESETHAND)) == own.sa_flags);
  }
}

// CI also runs this with the OpenMP and the serial build of OpenBLAS.
TEST_CASE("dense products on many threads keep their bits, and OpenMP's default") {
  const int standard = omp_get_max_threads();
  Random random(4);
  const Matrix A = random.vector(800 * 300).reshaped(800, 300);
  Matrix alone(800, 800), together(800, 800);
  internal::dense::multiply(A, A, alone, {.transpose_b = true, .threads = 1});
  for (int round = 0; round < 10; ++round) {
    internal::dense::multiply(A, A, together, {.transpose_b = true, .threads = 4});
    CHECK(together == alone);
  }
  CHECK(omp_get_max_threads() == standard);
}

TEST_CASE("the advice to give the heap huge pages is taken back") {
  const auto advised_mappings = [] {
    std::ifstream maps("/proc/self/smaps");
    int count = 0;
    for (std::string line; std::getline(maps, line);)
      count += line.starts_with("VmFlags") && line.find(" hg") != std::string::npos ? 1 : 0;
    return count;
  };
  const int before = advised_mappings();
  {
    const internal::HugePageHeap heap(1e8);
    CHECK(Vector(Vector::Ones(5'000'000)).sum() == 5e6);
  }
  CHECK(advised_mappings() <= before);
}

TEST_CASE("a container's memory limit is the least of its control group's and its parents'") {
  const TemporaryFolder root;
  for (const char* folder : {"proc/self", "sys/fs/cgroup/jobs/7", "sys/fs/cgroup/memory"}) {
    std::filesystem::create_directories(root / folder);
  }
  CHECK(internal::control_group_memory(root / "") == infinity);
  root.write("proc/self/cgroup", "0::/jobs/7\n");
  root.write("sys/fs/cgroup/jobs/7/memory.max", "max\n");
  root.write("sys/fs/cgroup/jobs/memory.max", "5000000\n");
  CHECK(internal::control_group_memory(root / "") == 5e6);
  root.write("proc/self/cgroup", "3:cpu:/a\n2:memory:/docker/f00d\n");
  root.write("sys/fs/cgroup/memory/memory.limit_in_bytes", "7000000\n");
  CHECK(internal::control_group_memory(root / "") == 7e6);
}

TEST_CASE("options are set by name") {
  Options options;
  set_option(options, "tol", "1e-5");
  set_option(options, "memory-limit", "2G");
  set_option(options, "newton.step", "Schur_Complement");
  set_option(options, "admm.adaptive_penalty", "no");
  set_option(options, "abs_tol", "automatic");
  CHECK(options.rel_tol == 1e-5);
  CHECK_FALSE(options.abs_tol);
  CHECK(options.memory_limit == 0x1p31);
  CHECK(options.newton.step == NewtonStep::schur_complement);
  CHECK_FALSE(options.admm.adaptive_penalty);
  CHECK_THROWS_WITH_AS(set_option(options, "threads", "1e10"), doctest::Contains("whole"),
                       InputError);
}

}  // namespace
}  // namespace saddle::testing
