#include "saddle/error.hpp"
#include "saddle/io.hpp"
#include "simplex/vertices.hpp"
#include "support/files.hpp"

namespace saddle::testing {
namespace {

TEST_CASE("a Solver goes on from its basis after a change of bounds, costs or rows") {
  Random random(7);
  QuadraticProgram lp = generic_problem(random, 120, 80);
  Solver solver(lp, by_simplex);
  const Result first = solver.solve();
  CHECK(solver.solve().iterations == 0);
  const Index j =
      std::ranges::find(first.basis.columns, BasisStatus::basic) - first.basis.columns.begin();

  SUBCASE("a branch") {
    lp.ub[j] = first.x[j] - 0.05;
    solver.update({.ub = lp.ub});
  }
  SUBCASE("a branch after an infeasible one") {
    solver.update({.lb = lp.ub});
    CHECK(solver.solve().status == Status::infeasible);
    lp.ub[j] = first.x[j] - 0.05;
    solver.update({.lb = lp.lb, .ub = lp.ub});
  }
  SUBCASE("a cost") {
    Index held = 0;
    const double price = first.z.maxCoeff(&held);
    lp.q[held] += price + 0.1;
    solver.update({.q = lp.q});
  }
  SUBCASE("a cut") {
    lp.A.conservativeResize(81, 120);
    lp.A.insert(80, j) = 2;
    lp.l.conservativeResize(81);
    lp.u.conservativeResize(81);
    lp.l[80] = -infinity;
    lp.u[80] = 2 * first.x[j] - 0.1;
    solver.update({.A = lp.A, .l = lp.l, .u = lp.u});
  }
  const Result warm = solver.solve();
  check_optimal_basis(lp, warm);
  CHECK(warm.iterations > 0);
  CHECK(warm.iterations < first.iterations / 3);
}

TEST_CASE("a Solver stays right through changes of every kind") {
  Random random(8);
  Solver solver(planted_program(random, 20, 15, 0).problem, by_simplex);
  for (int change = 0; change < 30; ++change) {
    const QuadraticProgram lp = planted_program(random, 20, 1 + random.below(25), 0).problem;
    solver.update({.q = lp.q, .A = lp.A, .l = lp.l, .u = lp.u, .lb = lp.lb, .ub = lp.ub});
    check_optimal_basis(lp, solver.solve());
    QuadraticProgram boxed = lp;
    boxed.q = random.vector(20);
    boxed.lb = lp.lb.cwiseMax(-50);
    boxed.ub = lp.ub.cwiseMin(50);
    solver.update({.q = boxed.q, .lb = boxed.lb, .ub = boxed.ub});
    check_optimal_basis(boxed, solver.solve());
    solver.update({.q = lp.q, .lb = lp.lb, .ub = lp.ub});
    check_optimal_basis(lp, solver.solve());
  }
}

TEST_CASE("any basis of the right sizes starts a solve") {
  Random random(9);
  const QuadraticProgram lp = planted_program(random, 30, 22, 0).problem;
  Options options{.threads = 1, .start_basis = solve(lp, with_crossover).basis};
  const Result again = solve(lp, options);
  CHECK(again.choices.method == Method::simplex);
  CHECK(again.iterations == 0);

  for (const double basic_share : {0.0, 0.3, 0.6, 1.0}) {
    for (auto* part : {&options.start_basis.columns, &options.start_basis.rows}) {
      for (BasisStatus& status : *part) {
        status = static_cast<BasisStatus>(random.chance(basic_share) ? 0 : 1 + random.below(3));
      }
    }
    check_optimal_basis(lp, solve(lp, options));
  }
  options.start_basis.rows.pop_back();
  CHECK_THROWS_WITH_AS((void)solve(lp, options),
                       "start_basis has 30 columns and 21 rows, but the problem has 30 and 22",
                       InputError);
}

TEST_CASE("a basis survives a solution file and an MPS basis file") {
  const TemporaryFolder folder;
  Random random(10);
  const QuadraticProgram lp = generic_problem(random, 25, 18);
  const Result result = solve(lp, by_simplex);
  const ProblemFile file{.problem = lp};
  write_solution(folder / "answer.json", file, result);
  CHECK(read_solution(folder / "answer.json", file).basis == result.basis);
  write_basis(folder / "answer.bas", lp, result.basis);
  CHECK(read_basis(folder / "answer.bas", lp) == result.basis);

  const auto spoiled = folder.write("spoiled.json", R"({"x": [], "basis": {"columns": [3]}})");
  CHECK_THROWS_WITH_AS((void)read_solution(spoiled, file), doctest::Contains("a list of 25 words"),
                       FileError);
  const Basis all_basic{std::vector(25, BasisStatus::basic), std::vector(18, BasisStatus::basic)};
  CHECK_THROWS_WITH_AS(write_basis(folder / "answer.bas", lp, all_basic),
                       doctest::Contains("has 43"), InputError);
}

TEST_CASE("a basis file is read by name, and its faults are named") {
  using enum BasisStatus;
  const TemporaryFolder folder;
  const QuadraticProgram lp{
      .q = Vector{{1, 2, 3, 4}},
      .A = SparseMatrix(3, 4),
      .lb = Vector{{0, 0, -infinity, 0}},
      .names = {.variables = {"a", "b b", "c", "d"}, .rows = {"r", "s", "t"}}};
  const auto read = [&](const char* text) {
    return read_basis(folder.write("file.bas", text), lp);
  };
  CHECK(read("NAME demo\n* remark\n XU a t 1.5\n XL b b       r\n UL d\nENDATA\n") ==
        Basis{{basic, basic, zero, upper}, {lower, basic, upper}});
  for (const auto& fault : {std::pair{" XU a u\nENDATA\n", ":1: the problem has no row 'u'"},
                            {"NAME\n UL e\nENDATA\n", ":2: the problem has no column 'e'"},
                            {" XL a\nENDATA\n", "a column and of a row"},
                            {" BS a\nENDATA\n", "XU, XL, UL or LL"},
                            {" UL a\n", "without ENDATA"}}) {
    CHECK_THROWS_WITH_AS(read(fault.first), doctest::Contains(fault.second), FileError);
  }
}

}  // namespace
}  // namespace saddle::testing
