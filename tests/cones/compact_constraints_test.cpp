#include <doctest/doctest.h>

#include <cmath>

#include "cones/planted.hpp"
#include "saddle/error.hpp"
#include "saddle/io.hpp"
#include "saddle/solver.hpp"
#include "support/files.hpp"

namespace saddle::testing {
namespace {

// Over ½(a·s² + b·t²) ≤ u, the least of c·s + d·t is −√(2u(c²/a + d²/b)).
TEST_CASE("quadratic constraints may list their own variables, in any order") {
  constexpr Index pairs = 500;
  Random random(1);
  ConeProgram problem{.q = random.vector(2 * pairs, 0.5, 2)};
  double objective = 0;
  for (Index k = 0; k < pairs; ++k) {
    const Index s = 2 * pairs - 1 - k, t = k;
    const double a = random.uniform(1, 2), b = random.uniform(3, 9), u = random.uniform(1, 4);
    problem.quadratic_constraints.push_back(
        {.P = rows({{a, 0}, {0, b}}), .u = u, .variables = {s, t}});
    objective -= std::sqrt(2 * u * (std::pow(problem.q[s], 2) / a + std::pow(problem.q[t], 2) / b));
  }
  const Result result = solve(problem);
  REQUIRE(result.status == Status::optimal);
  CHECK(result.objective == doctest::Approx(objective).epsilon(1e-6));

  problem.quadratic_constraints[3].variables = {4, 4};
  CHECK_THROWS_WITH_AS((void)solve(problem), doctest::Contains("listed twice"), InputError);
  problem.quadratic_constraints[3].variables = {4, 2 * pairs};
  CHECK_THROWS_WITH_AS((void)solve(problem), doctest::Contains("variables[1]"), InputError);
}

TEST_CASE("a file's quadratic constraints are read in either form") {
  const TemporaryFolder folder;
  const std::string path =
      folder.write("disc.lp",
                   "Minimize\n a + 3 b + 4 c\nSubject To\n disc: [ b^2 + c^2 ] <= 4\n"
                   "Bounds\n b free\n c free\nEnd\n");
  for (const bool compact : {false, true}) {
    const auto problem =
        std::get<ConeProgram>(read_problem(path, {.compact_constraints = compact}).problem);
    const QuadraticConstraint& disc = problem.quadratic_constraints.at(0);
    CHECK(disc.P.rows() == (compact ? 2 : 3));
    CHECK(disc.variables == (compact ? std::vector<Index>{1, 2} : std::vector<Index>{}));
    CHECK(solve(problem).objective == doctest::Approx(-10).epsilon(1e-6));
  }
}

}  // namespace
}  // namespace saddle::testing
