#include "models/families/families.hpp"

#include <doctest/doctest.h>

#include <string>

#include "saddle/error.hpp"
#include "saddle/solver.hpp"

namespace saddle::internal::families {
namespace {

bool same_data(const QuadraticProgram& a, const QuadraticProgram& b) {
  return a.q == b.q && a.l == b.l && a.ub == b.ub && a.A.nonZeros() == b.A.nonZeros() &&
         (a.A.coeffs() == b.A.coeffs()).all();
}

TEST_CASE("every family has an optimum, from its smallest size up") {
  for (const Family& family : all()) {
    for (const Index size : {10, 11, 37, 200, 1500}) {
      const QuadraticProgram problem = generate(family.name, size, size);
      INFO(problem.names.problem);
      CHECK(solve(problem, {.threads = 1}).status == Status::optimal);
    }
  }
}

TEST_CASE("a problem long enough to share every pass has the same bits on three threads") {
  // The last two have dense rows, which are cut into bands.
  for (const std::string name : {"mpc", "portfolio", "sharing"}) {
    INFO(name);
    const QuadraticProgram problem = generate(name, 60'000);
    const Result alone = solve(problem, {.threads = 1});
    const Result together = solve(problem, {.threads = 3});
    CHECK(alone.status == Status::optimal);
    CHECK(alone.x == together.x);
    CHECK(alone.z == together.z);
  }
}

TEST_CASE("every family has about the size asked for, and bounds that matter") {
  for (const Family& family : all()) {
    const QuadraticProgram problem = generate(family.name, 3000);
    INFO(problem.names.problem);
    CHECK(problem.q.size() == doctest::Approx(3000).epsilon(0.15));
    const Result result = solve(problem, {.threads = 1});
    CHECK(result.z.lpNorm<Eigen::Infinity>() > 1e-3);
  }
}

TEST_CASE("the seed, and nothing else, decides the data") {
  for (const Family& family : all()) {
    INFO(std::string(family.name));
    CHECK(same_data(generate(family.name, 300, 4), generate(family.name, 300, 4)));
    CHECK_FALSE(same_data(generate(family.name, 300, 4), generate(family.name, 300, 5)));
  }
}

TEST_CASE("an unknown family or an impossible size is refused") {
  CHECK_THROWS_WITH_AS((void)generate("ring", 100), doctest::Contains("grid, cube"), InputError);
  CHECK_THROWS_WITH_AS((void)generate("grid", -5), doctest::Contains("-5"), InputError);
  CHECK_THROWS_AS((void)generate("grid", 2'000'000'000), InputError);
}

}  // namespace
}  // namespace saddle::internal::families
