#include "io/reading.hpp"

namespace saddle::testing {
namespace {

/// Two columns, x and y, and one row, r, followed by the given sections, which start on line 8.
std::string small_mps(const std::string& sections) {
  return "NAME\nROWS\n N obj\n L r\nCOLUMNS\n x obj 2 r 3\n y r 5\n" + sections + "ENDATA\n";
}

TEST_CASE("MPS: ranges, the constant and the sense follow the conventions") {
  const QuadraticProgram qp = parsed_qp(
      "NAME two words\nOBJSENSE MAXIMIZE\nROWS\n G g\n N obj\n L l\n E up\n E down\n N spare\n E "
      "e\n G open\n"
      "COLUMNS\n x obj 1.5 g 2\n x spare 9 e -4\n"
      "RHS\n rhs obj 7 g 1\n l 2 up 3\n rhs down 4 open -1e30\n"
      "RANGES\n rng g -10 l 20\n rng up 30 down -40\nENDATA\n");
  CHECK(same(qp.l, values({1, -18, 3, -36, 0, -infinity})));
  CHECK(same(qp.u, values({11, 2, 33, 4, 0, infinity})));
  CHECK(same(qp.A, values({2, 0, 0, 0, -4, 0})));
  CHECK(qp.q[0] == 1.5);
  CHECK(qp.r == -7);
  CHECK(qp.sense == Sense::maximize);
  CHECK(qp.names.problem == "two words");
  CHECK(qp.names.rows[4] == "e");
}

TEST_CASE("MPS: each bound type, with and without the name of a set") {
  const auto bounds = [](const std::string& lines) {
    const QuadraticProgram qp = parsed_qp(small_mps("BOUNDS\n" + lines), {.relax = true});
    return std::pair(qp.lb[0], qp.ub[0]);
  };
  CHECK(bounds(" UP b x 4\n") == std::pair(0.0, 4.0));
  CHECK(bounds(" LO x -2\n up x +Inf\n") == std::pair(-2.0, infinity));
  CHECK(bounds(" FX b x 1D+01\n") == std::pair(10.0, 10.0));
  CHECK(bounds(" FR x\n") == std::pair(-infinity, infinity));
  CHECK(bounds(" UP b x 4\n MI b x -1e+30\n") == std::pair(-infinity, 4.0));
  CHECK(bounds(" UP b x 4\n PL b x\n") == std::pair(0.0, infinity));
  CHECK(bounds(" BV b x\n") == std::pair(0.0, 1.0));
  CHECK(bounds(" LI b x 2\n UI b x 6\n") == std::pair(2.0, 6.0));
  CHECK(bounds(" SC b x 6\n LO b x 2\n") == std::pair(0.0, 6.0));
  CHECK(bounds(" UP b x -4\n") == std::pair(-infinity, -4.0));
  CHECK(bounds(" UP b x -4\n LO b x 0\n") == std::pair(0.0, -4.0));
  CHECK(bounds(" UP b x 4\n UP other x 9\n") == std::pair(0.0, 4.0));
}

TEST_CASE("MPS: a warning says how a doubtful line was read") {
  check_mentions(all_warnings(small_mps("BOUNDS\n UP b x -4\n")),
                 "file:9: the column 'x' has a negative upper bound");
  CHECK(all_warnings(small_mps("BOUNDS\n UP b x -4\n MI b x\n")).empty());
  check_mentions(all_warnings(small_mps("QUADOBJ\n x y 1\n y x 1\n")),
                 "file:10: the quadratic entry ('x', 'y')");
  check_mentions(all_warnings(small_mps(" x r 1\n")),
                 "file:8: the column 'x' has an entry in this row on line 6");
  CHECK(parsed_qp(small_mps(" x r 1\n")).A.coeff(0, 0) == 4);
  check_mentions(all_warnings(small_mps(" x r 1\n x r 1\n x r 1\n x r 1\n x r 1\n")),
                 "(and 2 more like it)");
}

TEST_CASE("MPS: every listing of a quadratic objective gives the same matrix") {
  const Matrix expected{{4, -1}, {-1, 6}};
  for (const char* section :
       {"QUADOBJ\n x x 4 y -1\n y y 6\n", "QUADOBJ\n x x 4\n y x -1\n y y 6\n",
        "QUADOBJ\n x x 4\n y x -1\n x y -1\n y y 6\n", "QSECTION obj\n x x 4\n y x -1\n y y 6\n",
        "QMATRIX\n x x 4\n x y -1\n y x -1\n y y 6\n"}) {
    CHECK_MESSAGE(same(parsed_qp(small_mps(section)).P, expected), section);
  }
  check_mentions(refusal(small_mps("QMATRIX\n x y 1\n")),
                 "file:9: the quadratic entry ('x', 'y') has no mirror");
  check_mentions(refusal(small_mps("QUADOBJ\n x y 1\n y x 2\n")), "its mirror image is 2");
}

TEST_CASE("MPS: a row with a QCMATRIX becomes a quadratic constraint") {
  const std::string text =
      small_mps("RHS\n rhs r -8\nQCMATRIX r\n x x -1\n x y 0.5\n y x 0.5\n y y -3\n");
  const auto problem = std::get<ConeProgram>(parsed(replaced(text, " L r", " G r")).problem);
  REQUIRE(problem.quadratic_constraints.size() == 1);
  const auto& [P, q, u, name] = problem.quadratic_constraints[0];
  CHECK(same(P, Matrix{{2, -1}, {-1, 6}}));
  CHECK(same(q, values({-3, -5})));
  CHECK(u == 8);
  CHECK(name == "r");
  CHECK(problem.A.rows() == 0);
  check_mentions(refusal(replaced(text, " L r", " E r")), "file:11: the quadratic row 'r'");
}

TEST_CASE("MPS: the fixed layout allows spaces in names, and a blank name continues a column") {
  const std::string text =
      "NAME\nROWS\n N  COST\n G  ROW 1\nCOLUMNS\n"
      "    X 1       COST               2.5\n"
      "              ROW 1               3.\n"
      "    Y         COST               -1.   ROW 1               4.\n"
      "RHS\n              ROW 1               6.\nBOUNDS\n UP BND 1     X 1                 "
      "7.\nENDATA\n";
  const QuadraticProgram qp = parsed_qp(text);
  CHECK(qp.names.variables == std::vector<std::string>{"X 1", "Y"});
  CHECK(same(qp.A, Matrix{{3, 4}}));
  CHECK(same(qp.q, values({2.5, -1})));
  CHECK(qp.l[0] == 6);
  CHECK(qp.ub[0] == 7);
  check_mentions(refusal(replaced(text, "7.", "?.")), "file:12: '?.' is not a number");
}

TEST_CASE("MPS: data may start in the first column, and have a keyword for a name") {
  const QuadraticProgram qp =
      parsed_qp("ROWS\nN obj\nE RHS\nCOLUMNS\nNAME RHS 2\nRHS\nRHS RHS 6\nENDATA");
  CHECK(qp.A.coeff(0, 0) == 2);
  CHECK(qp.u[0] == 6);
}

TEST_CASE("MPS: the habits of GLPK, Clp and PuLP are understood") {
  const QuadraticProgram glpk =
      parsed_qp("* Problem:\n* Format:     Free MPS\n*\n" +
                small_mps(" e r 0 $ empty column\nRHS\n RHS1 obj 7.25\n"));
  CHECK(glpk.r == 7.25);
  CHECK(glpk.q.size() == 3);

  const QuadraticProgram clp = parsed_qp(replaced(small_mps("BOUNDS\n FR BOUND x        1e+30\n"),
                                                  "NAME", "NAME          no_name   FREE"));
  CHECK(clp.names.problem == "no_name");
  CHECK(clp.lb[0] == -infinity);

  CHECK(parsed_qp("*SENSE:Maximize\n" + small_mps("")).sense == Sense::maximize);
  CHECK(parsed_qp("OBJSENSE\n MAX\n" + small_mps("")).sense == Sense::maximize);
}

TEST_CASE("MPS: an integer variable is refused by name, unless the relaxation is asked for") {
  const std::string text =
      small_mps(" M 'MARKER' 'INTORG'\n k r 1\n M 'MARKER' 'INTEND'\n z r 2\n");
  check_mentions(refusal(text), "file:9: the variable 'k' is integer");
  check_mentions(refusal(small_mps("BOUNDS\n BV b y\n")), "'y' is integer");
  CHECK(same(parsed_qp(text, {.relax = true}).ub, values({infinity, infinity, 1, infinity})));
  check_mentions(all_warnings(text, {.relax = true}), "between 0 and 1");
}

TEST_CASE("MPS: a fault is reported with its line and its cause") {
  for (const auto& [sections, message] : std::initializer_list<std::pair<const char*, const char*>>{
           {" z typo 1\n", "file:8: ROWS has no row 'typo'"},
           {" z r 1,5\n", "file:8: '1,5' is not a number; write a decimal point"},
           {" z r nan\n", "'nan' is not a number"},
           {" z r inf\n", "only a bound may be"},
           {" z r 1 obj\n", "found 4 fields"},
           {"BOUNDS\n UP b z 1\n", "file:9: COLUMNS has no column 'z'"},
           {"BOUNDS\n XX b x 1\n", "the bound type is 'XX'"},
           {"BOUNDS\n UP b x\n", "ends where a number should be"},
           {"BOUNDS\n LO b x 1e30\n", "nothing can satisfy a lower bound"},
           {"RHS\n s r 1\n s r 2\n", "given both 1 and 2"},
           {"RHS\n s r -inf\n", "nothing can satisfy an upper bound"},
           {"SOS\n", "'SOS' is not supported"},
           {"BOUDNS\n", "file:8: 'BOUDNS' is neither a section"},
           {"ROWS\n E r\n", "two rows named 'r'"}}) {
    check_mentions(refusal(small_mps(sections)), message);
  }
}

}  // namespace
}  // namespace saddle::testing
