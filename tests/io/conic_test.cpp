// CBF and SDPA, checked by closed-form optima and by the formats' own optimality conditions.
#include <cmath>
#include <nlohmann/json.hpp>

#include "io/reading.hpp"
#include "saddle/solver.hpp"

namespace saddle::testing {
namespace {

struct SolvedFile {
  ProblemFile file;
  Result result;
  nlohmann::json json;
  SolutionFile reread;

  explicit SolvedFile(const std::string& text) : file(parsed(text)) {
    result = std::visit(
        [](const auto& p) { return solve(p, {.abs_tol = 1e-9, .rel_tol = 1e-9, .threads = 1}); },
        file.problem);
    const TemporaryFolder folder;
    write_solution(folder / "s.json", file, result);
    json = nlohmann::json::parse(contents(folder / "s.json"));
    reread = read_solution(folder / "s.json", file);
  }

  /// Multipliers of cones converge only as the square root of the gap.
  static void check_near(const nlohmann::json& list, const std::vector<double>& expected) {
    INFO(list.dump());
    REQUIRE(list.size() == expected.size());
    for (std::size_t k = 0; k < expected.size(); ++k)
      CHECK(std::abs(list[k].get<double>() - expected[k]) < 2e-3);
  }

  void check_reads_back(const Point& point) const {
    for (const auto part : {&Point::x, &Point::y, &Point::z, &Point::w, &Point::v}) {
      REQUIRE((point.*part).size() == (result.*part).size());
      CHECK((point.*part - result.*part).norm() < 1e-7);
    }
  }

  void check_optimum(double objective) const {
    CHECK(json["status"] == "optimal");
    CHECK(json["objective"].get<double>() == doctest::Approx(objective).epsilon(1e-7));
    check_reads_back(reread);
  }
};

/// Minimizes `cost` times entry `free` of a cone whose other entries are the constants `b`.
std::string one_cone(const std::string& tables, const std::string& cone,
                     const std::vector<double>& b, int free, double cost) {
  std::string text = fmt::format(
      "VER\n3\nOBJSENSE\nMIN\n{0}VAR\n1 1\nF 1\nCON\n{1} 1\n{2} {1}\nOBJACOORD\n1\n0 {3}\n"
      "ACOORD\n1\n{4} 0 1\nBCOORD\n{1}\n",
      tables, b.size(), cone, cost, free);
  for (std::size_t i = 0; i < b.size(); ++i) text += fmt::format("{} {}\n", i, b[i]);
  return text;
}

TEST_CASE("CBF: each cone gives its closed-form optimum, with multipliers in the file's order") {
  // Each y is the gradient of the cone's defining inequality, scaled to meet the cost.
  const auto check = [](const std::string& text, double objective, const std::vector<double>& y) {
    INFO(text);
    const SolvedFile solved(text);
    solved.check_optimum(objective);
    SolvedFile::check_near(solved.json["y"], y);
    CHECK(solved.json["x"].size() == 1);
  };
  const double e = std::exp(1.5);
  check(one_cone("", "Q", {0, 3, -4}, 0, 1), 5, {1, -0.6, 0.8});
  check(one_cone("", "QR", {0, 2, 6}, 0, 1), 9, {1, 4.5, -3});
  check(one_cone("", "EXP", {0, 2, 3}, 0, 1), 2 * e, {1, 0.5 * e, -e});
  check(one_cone("", "EXP*", {0, -5, -2}, 0, 1), 2 * e, {1, e, -1.5 * e});
  check(one_cone("POWCONES\n1 2\n2\n1\n3\n", "@0:POW", {16, 1, 0}, 2, -1), -2, {1.0 / 32, 1.5, -1});
  check(one_cone("POW*CONES\n1 2\n2\n1\n3\n", "@0:POW*", {4, 0.75, 0}, 2, -1), -2, {0.125, 2, -1});
  check(one_cone("POWCONES\n1 3\n3\n1\n1\n1\n", "@0:POW", {25, 5, 1, 3, 0}, 4, -1), -4,
        {1.0 / 12, 5.0 / 12, 25.0 / 12, -0.75, -1});
}

TEST_CASE("CBF: linear domains become rows and bounds of an LP") {
  const SolvedFile solved(
      "VER\n1\nOBJSENSE\nMAX\nVAR\n4 4\nL+ 1\nL- 1\nF 1\nL= 1\nCON\n4 4\nF 1\nL- 1\nL+ 1\nL= 1\n"
      "OBJBCOORD\n10\nOBJACOORD\n3\n0 2\n1 -3\n2 5\nACOORD\n4\n0 0 7\n1 0 1\n2 1 1\n3 2 2\n"
      "BCOORD\n3\n1 -4\n2 1\n3 -6\n");
  const auto& lp = std::get<QuadraticProgram>(solved.file.problem);
  CHECK(same(lp.lb, values({0, -infinity, -infinity, 0})));
  CHECK(same(lp.ub, values({infinity, 0, infinity, 0})));
  CHECK(solved.json["objective"].get<double>() == doctest::Approx(10 + 8 + 3 + 15));
  SolvedFile::check_near(solved.json["y"], {0, -2, 3, -2.5});
}

TEST_CASE("CBF: a matrix variable and a cone of variables") {
  // The least eigenvalue of [2 1; 1 2], plus the least t with t ≥ |s| and s = 3.
  SolvedFile solved(
      "VER\n2\nOBJSENSE\nMIN\nPSDVAR\n1\n2\nVAR\n2 1\nQ 2\nCON\n2 1\nL= 2\n"
      "OBJFCOORD\n3\n0 0 0 2\n0 1 0 1\n0 1 1 2\nOBJACOORD\n1\n0 1\n"
      "FCOORD\n2\n0 0 0 0 1\n0 0 1 1 1\nACOORD\n1\n1 1 1\nBCOORD\n2\n0 -1\n1 -3\n");
  solved.check_optimum(4);
  SolvedFile::check_near(solved.json["x"], {3, 3});
  SolvedFile::check_near(solved.json["X"][0], {0.5, -0.5, -0.5, 0.5});
  SolvedFile::check_near(solved.json["y"], {1, 1});
  SolvedFile::check_near(solved.json["S"][0], {1, 1, 1, 1});

  solved.json.erase("s");
  solved.json.erase("S");
  const TemporaryFolder folder;
  solved.check_reads_back(read_solution(folder.write("s.json", solved.json.dump()), solved.file));
}

TEST_CASE("CBF: the multipliers of an infeasible problem are a proof in the file's terms") {
  // x − 3 ≥ 0 and (2, x) in Q.
  const SolvedFile solved(
      "VER\n1\nOBJSENSE\nMIN\nVAR\n1 1\nF 1\nCON\n3 2\nL+ 1\nQ 2\n"
      "ACOORD\n2\n0 0 1\n2 0 1\nBCOORD\n2\n0 -3\n1 2\n");
  CHECK(solved.json["status"] == "infeasible");
  CHECK(solved.json["objective"].is_null());
  const auto y = solved.json["y"].get<std::vector<double>>();
  CHECK(y[0] + y[2] == doctest::Approx(0));
  CHECK(y[1] >= std::abs(y[2]));
  CHECK(-3 * y[0] + 2 * y[1] < 0);
}

TEST_CASE("CBF: a fault is reported with its line and its cause") {
  const std::string text = contents("data/distance.cbf");
  check_mentions(refusal(replaced(text, "Q 3", "Q 2")),
                 "file:16: the cone sizes add up to 3, but 4 rows");
  check_mentions(refusal(replaced(text, "Q 3", "Q 4")), "more than is declared");
  check_mentions(refusal(replaced(text, "Q 3", "SVEC 3")), "'SVEC' is not a cone");
  check_mentions(refusal(replaced(text, "L- 1", "EXP 1")), "must be exactly 3");
  check_mentions(refusal(replaced(text, "Q 3", "@0:POW 3")), "declares none");
  check_mentions(refusal(replaced(text, "3 2 1", "3 3 1")),
                 "file:28: the variable index is 3; it must be from 0 to 2");
  check_mentions(refusal(replaced(text, "3 2 1", "2 1 1")), "file:28: line 27 gave this entry");
  check_mentions(refusal(replaced(text, "ACOORD\n5", "ACOORD\n4")),
                 "more lines than the last count");
  check_mentions(refusal(replaced(text, "0.6\n", "0 6\n")), "one field too many");
  check_mentions(refusal(one_cone("POWCONES\n1 2\n2\n-1\n3\n", "@0:POW", {1, 1, 0}, 2, 1)),
                 "must be positive");
  const std::string integer = replaced(text, "CON\n", "INT\n1\n2\nCON\n");
  check_mentions(refusal(integer), "the variable '2' is integer");
  CHECK(same_numbers(parsed(integer, {.relax = true}), parsed(text)));
}

TEST_CASE("SDPA: Y has a full matrix or a diagonal for each block") {
  // At x = 1 the matrix is [3.5 2; 2 0.5], whose leading eigenvector is (2, 1)/√5.
  const SolvedFile solved(contents("data/eigenvalue.dat-s"));
  solved.check_optimum(4.5);
  SolvedFile::check_near(solved.json["x"], {4.5, 1});
  SolvedFile::check_near(solved.json["Y"][0], {0.8, 0.4, 0.4, 0.2});
  SolvedFile::check_near(solved.json["Y"][1], {0.6});
}

TEST_CASE("SDPA: the header may have remarks and punctuation, and either triangle may be listed") {
  const std::string text = contents("data/eigenvalue.dat-s");
  const std::string decorated = replaced(
      text, "2\n2\n2 -1\n1 0\n", "2 = mDIM\n2 =nBLOCK\n(2, -1) = bLOCKsTRUCT\n{+1.0,\n0}\n");
  CHECK(same_numbers(parsed(replaced(decorated, "0 1 1 2 2", "0 1 2 1 2")), parsed(text)));
  check_mentions(refusal(text + "0 1 2 1 2\n"), "file:16: line 8 gave this entry");
  check_mentions(refusal(text + "0 1 3 1 2\n"), "the row is 3; it must be from 1 to 2");
  check_mentions(refusal(replaced(text, "2 -1\n", "-2 -1\n")), "off the diagonal");
  check_mentions(refusal(replaced(text, "\n1 0\n", "\n1,5 0\n")), "more than the 2 costs");
  check_mentions(refusal(replaced(text, "2.5\n", "2,5\n")), "one field too many");
}

TEST_CASE("the multiplier of a quadratic row keeps its place and its sign among the rows") {
  const SolvedFile solved(
      "min\n 3 x + 4 y - 2 z\nst\n - [ x^2 + y^2 ] >= -25\n z <= 1\nbounds\n x free\n y free\nend");
  solved.check_optimum(-27);
  SolvedFile::check_near(solved.json["y"], {-0.5, 2});
}

}  // namespace
}  // namespace saddle::testing
