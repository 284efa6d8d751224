// Files as other programs write them, and as other programs need them.
#include <fmt/core.h>

#include <cmath>

#include "io/reading.hpp"
#include "saddle/solver.hpp"

namespace saddle::testing {
namespace {

void check_optimum(const std::string& text, double expected, const ReadOptions& options = {}) {
  CAPTURE(text);
  const Result result =
      std::visit([](const auto& problem) { return solve(problem); }, parsed(text, options).problem);
  CHECK(result.status == Status::optimal);
  CHECK(result.objective == doctest::Approx(expected).epsilon(1e-6));
}

std::string mps(const std::string& columns, const std::string& rest = "") {
  return "NAME t\nROWS\n N cost\n L cap\nCOLUMNS\n" + columns + "RHS\n rhs cap 6\n" + rest +
         "ENDATA\n";
}

TEST_CASE("LP: a variable named d or e is not an exponent") {
  const QuadraticProgram qp = parsed_qp("max\n 5d+7f - 2e + 1e+1 g\nst\n d + f <= 1D+01\nend");
  CHECK(qp.names.variables == std::vector<std::string>{"d", "f", "e", "g"});
  CHECK(same(qp.q, values({5, 7, -2, 10})));
  CHECK(qp.u[0] == 10);
}

TEST_CASE("LP: a hyphen is part of a name in Gurobi's files, and a minus in others") {
  const std::string body = "Minimize\n 2 a-b + 3 c\nSubject To\n r: a-b + c >= 7\nEnd\n";
  const std::string gurobi =
      "\\ LP format - for model browsing. Use MPS format to capture full model detail.\n";
  CHECK(parsed_qp(gurobi + body).names.variables == std::vector<std::string>{"a-b", "c"});
  CHECK(parsed_qp(body).names.variables == std::vector<std::string>{"a", "b", "c"});
}

TEST_CASE("LP: other programs' sections and names are understood") {
  check_optimum("max\n x\nst\n a: x <= 8\nLazy Constraints 3\n b: x <= 6\nend", 6);
  check_optimum("max\n x\nst\n a: x <= 8\nUser Cuts\n b: x <= 6\nint\n x\nend", 8, {.relax = true});
  check_optimum("min\n obj: st\nst\n a: st >= -3\nbounds\n st free\nend", -3);
  check_optimum("min\n x[-1] + 2 y(1,-2)\nst\n x[-1] + y(1,-2) >= 3\nend", 3);
  const std::string repeated = "max\n x\nst\n a: x <= 9\n a: x <= 2\nend";
  check_optimum(repeated, 2);
  check_mentions(all_warnings(repeated), "file:5");
}

TEST_CASE("MPS: other programs' sections and comments are understood") {
  check_optimum(mps(" x cost -2 cap 3 $comment\n"), -4);
  check_optimum(mps(" x cost -2 cap 1\n", "BOUNDS\n SI b x 5\n"), -10, {.relax = true});
  check_mentions(refusal(mps(" x cost -2 cap 1\n", "BOUNDS\n SI b x 5\n")), "semi-integer");
  check_optimum(mps(" x cost -3 cap 1\n", "QUADOBJ\n x x 2\n y y 2\n x y -1\n"), -3);
  const std::string constant =
      "* Format:     Free MPS\n" + mps(" x cost -1 cap 1\n", " rhs cost 5\n");
  check_optimum(constant, -1);
  check_optimum("* Source:     Pyomo MPS Writer\n" + constant, -11);
}

TEST_CASE("a line that programs disagree on gets a warning") {
  check_mentions(all_warnings(mps(" x cost -1 cap 1\n", "BOUNDS\n UP b x 1\n UP b x 3\n")), "'x'");
  check_mentions(all_warnings("max\n x\nst\n x <= 9\nbounds\n x <= 1\n x <= 3\nend"), "'x'");
  check_mentions(all_warnings(mps(" x cost -1 cap 1\n#2 cost -2 cap 1\n")), "as a comment");
  check_mentions(
      all_warnings("max\n x\nst\n x <= 9\nbounds\n x <= 5\nbin\n x\nend", {.relax = true}), "'x'");
}

TEST_CASE("quadratic rows that state second-order cones are read, and written, as such") {
  const std::string rows = "\nst\n x = 5\n y = 12\n";
  check_optimum("min\n t" + rows + " [ x^2 + y^2 - 4 t^2 ] <= 0\nend", 6.5);
  check_optimum("max\n t" + rows + " [ t^2 - x^2 - y^2 ] >= 0\nbounds\n -inf <= t <= 0\nend", -13);
  check_optimum("min\n u + 4 v" + rows + " [ x^2 + y^2 - u * v ] <= 0\nend", 52);
  check_optimum(
      "NAME t\nROWS\n N c\n L k\nCOLUMNS\n t c 1\n x c 0\nBOUNDS\n FX b x 3\n"
      "QCMATRIX k\n x x 4\n t t -1\nENDATA\n",
      6);
  const ProblemFile free_sign =
      parsed("min\n t" + rows + " [ x^2 - t^2 ] <= 0\nbounds\n t free\nend");
  check_mentions(refusal_of([&] { return solve(std::get<ConeProgram>(free_sign.problem)); }),
                 "not convex");

  const TemporaryFolder folder;
  const ProblemFile file = parsed("min\n u + 4 v" + rows + " [ x^2 + y^2 - u * v ] <= 0\nend");
  for (const char* name : {"p.lp", "p.mps", "p.cbf"}) {
    write_problem(folder / name, std::get<ConeProgram>(file.problem));
    check_optimum(contents(folder / name), 52);
  }
}

TEST_CASE("SDPA: integer variables are refused, unless the relaxation is asked for") {
  const std::string text = "1\n1\n1\n1\n0 1 1 1 2.5\n1 1 1 1 1\n*INTEGER\n*1\n";
  check_mentions(refusal(text), "integer");
  check_optimum(text, 2.5, {.relax = true});
}

/// Optimizes one entry of a cone of three, with the other two fixed.
std::string cbf(const std::string& cone, const char* sense, int free, double first, double second) {
  const int a = free == 0 ? 1 : 0, b = free == 2 ? 1 : 2;
  const std::string weights = "\n1 2\n2\n1\n3\n";
  return fmt::format(
      "VER\n4\nPOWCONES{}POW*CONES{}OBJSENSE\n{}\nVAR\n3 1\n{} 3\nCON\n2 1\nL= 2\n"
      "OBJACOORD\n1\n{} 1\nACOORD\n2\n0 {} 1\n1 {} 1\nBCOORD\n2\n0 {}\n1 {}\n",
      weights, weights, sense, cone, free, a, b, -first, -second);
}

TEST_CASE("CBF: the cones of version 4 have their closed forms") {
  check_optimum(cbf("GMEANABS", "MIN", 2, 3, 12), -6);
  check_optimum(cbf("GMEANABS*", "MAX", 2, 3, 12), 12);
  check_optimum(cbf("GMEAN", "MAX", 2, 3, 12), 6);
  check_optimum(cbf("GMEAN*", "MIN", 2, 3, 12), -12);
  check_optimum(cbf("GMEAN*", "MAX", 2, 3, 12), 0);
  check_optimum(cbf("@0:POWH", "MAX", 2, 81, 16), 24);
  check_optimum(cbf("@0:POWH*", "MIN", 2, 81 / 4.0, 12), -24);
  check_optimum(cbf("ONENORM", "MIN", 0, -3, 12), 15);
  check_optimum(cbf("INFNORM", "MIN", 0, 3, -12), 12);
  check_optimum(cbf("SVECPSD", "MAX", 1, 3, 12), 6 * std::sqrt(2.0));
}

TEST_CASE("an LP file states ranges, the constant and names in ways that every program reads") {
  const TemporaryFolder folder;
  QuadraticProgram qp = parsed_qp("min\n x + 2 y + 7\nst\n -1 <= x - y <= 3\nend");
  qp.names.variables = {"E1", "kg/h"};
  write_problem(folder / "p.lp", qp);
  const std::string text = contents(folder / "p.lp");
  check_mentions(text, "obj: _E1 + 2 kg_h + 7 Rg_one\n");
  check_mentions(text, "c1: _E1 - kg_h - Rg_1 = 0\n");
  CHECK(same_numbers(parsed_qp(text), qp));
  check_optimum(replaced(text, "\\ Variables", "\\"), 7);
}

}  // namespace
}  // namespace saddle::testing
