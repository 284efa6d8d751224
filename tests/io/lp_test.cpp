#include "io/reading.hpp"

namespace saddle::testing {
namespace {

TEST_CASE("LP: terms, relations and bounds are read as people type them") {
  const QuadraticProgram qp = parsed_qp(
      "\\ a comment\nMAXIMISE obj: 2x - y[1,2] + 1.5e1 z\n + 3 * x - -4 + 2d1 \\ another\n"
      "s.t.\n a: x+y[1,2]<=4 b : x - 2 z => -1D+01\n -3 <= x - z + 1 < 8\n 5 \u2265 z\n"
      " 7: x\n   + x == 6\n bounds: z > 0.5\n"
      "Bounds\n x free\n -inf <= y[1,2] <= -1\n 9 >= z\n d1 = 2\nend");
  CHECK(qp.sense == Sense::maximize);
  CHECK(qp.names.variables == std::vector<std::string>{"x", "y[1,2]", "z", "d1"});
  CHECK(qp.names.rows == std::vector<std::string>{"a", "b", "c3", "c4", "7", "bounds"});
  CHECK(same(qp.q, values({5, -1, 15, 2})));
  CHECK(qp.r == 4);
  CHECK(same(
      qp.A,
      Matrix{
          {1, 1, 0, 0}, {1, 0, -2, 0}, {1, 0, -1, 0}, {0, 0, 1, 0}, {2, 0, 0, 0}, {0, 0, 1, 0}}));
  CHECK(same(qp.l, values({-infinity, -10, -4, -infinity, 6, 0.5})));
  CHECK(same(qp.u, values({4, infinity, 7, 5, 6, infinity})));
  CHECK(same(qp.lb, values({-infinity, -infinity, 0, 2})));
  CHECK(same(qp.ub, values({infinity, -1, 9, 2})));
}

TEST_CASE("LP: brackets hold quadratic terms, halved in the objective only") {
  const auto problem = std::get<ConeProgram>(
      parsed("min\n x + [ 4 x^2 - 2 x*y + y ^ 2 ]/2\nst\n ball: y - [x^2 + 3y^2] >= -5\nend")
          .problem);
  CHECK(same(problem.P, Matrix{{4, -1}, {-1, 1}}));
  CHECK(same(problem.quadratic_constraints.at(0).P, Matrix{{2, 0}, {0, 6}}));
  CHECK(same(problem.quadratic_constraints.at(0).q, values({0, -1})));
  CHECK(problem.quadratic_constraints.at(0).u == 5);
}

TEST_CASE("LP: integer sections are refused by name, unless the relaxation is asked for") {
  const std::string text =
      "min\n x + y + z\nst\nbounds\n 2 <= z <= 5\ngeneral\n x\nbinary y\nsemi-continuous\n z\nend";
  check_mentions(refusal(text), "file:7: the variable 'x' is integer");
  const QuadraticProgram qp = parsed_qp(text, {.relax = true});
  CHECK(same(qp.lb, values({0, 0, 0})));
  CHECK(same(qp.ub, values({infinity, 1, 5})));
}

TEST_CASE("LP: a warning says how a doubtful line was read") {
  const std::string negative = "min\n x\nst\nbounds\n x <= -2\nend";
  check_mentions(all_warnings(negative), "file:5: 'x' has a negative upper bound");
  CHECK(parsed_qp(negative).lb[0] == 0);
  check_mentions(all_warnings("min\n x\nst\nbounds\n X <= 2\nend"),
                 "'X' has a bound but is in no constraint");
  const std::string glpk =
      "Minimize\n obj: + x\n\\* constant term = -7.25 *\\\n\nSubject To\nEnd\n";
  check_mentions(all_warnings(glpk), "file:3: this comment");
  CHECK(parsed_qp(glpk).r == -7.25);
}

TEST_CASE("LP: a fault is reported with its line and its cause") {
  for (const auto& [lines, message] : std::initializer_list<std::pair<const char*, const char*>>{
           {" x + y <= 2 z\n", "file:4: expected a number alone on the right"},
           {" x <= y\n", "variables go on the left"},
           {" x + y <= 2 + z\n y >= 1\n", "file:4: expected a number alone"},
           {" x y <= 2\n", "file:4: expected +, -, <=, >= or =, but found 'y'"},
           {" x + y\n c: x >= 1\n", "file:5: expected +"},
           {" 1,5 x <= 2\n", "decimal point"},
           {" x <= 1,000\n", "decimal point"},
           {" x^2 <= 1\n", "square brackets"},
           {" [ x^3 ] <= 1\n", "the exponent 2"},
           {" [ x^2 ] = 1\n", "not convex"},
           {" 1 <= x >= 0\n", "both be <="},
           {" 2 (x + y) <= 1\n", "parentheses"},
           {" x/2 <= 1\n", "division"},
           {"bounds\n x >= inf\n", "nothing can satisfy"},
           {"sos\n", "not supported"},
           {"end\n x <= 1\n", "goes on after End"}}) {
    check_mentions(refusal(std::string("min\n x\nst\n") + lines + "end\n"), message);
  }
  check_mentions(refusal("min\n [ x^2 ]\nend"), "need '/ 2'");
  check_mentions(refusal("min\n x\n y >= 1\nend"), "file:3: expected +, - or Subject To");
}

}  // namespace
}  // namespace saddle::testing
