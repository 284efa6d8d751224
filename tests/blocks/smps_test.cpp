#include <doctest/doctest.h>

#include "io/reading.hpp"
#include "saddle/solver.hpp"

namespace saddle::testing::smps {
namespace {

using doctest::Approx;

// Three stages, with one variable and one row each.
constexpr std::string_view chain_core =
    "NAME CHAIN\nROWS\n N COST\n G R1\n L R2\n E R3\nCOLUMNS\n X1 COST 1 R1 2\n X1 R2 3\n"
    " X2 COST 4 R2 5\n X2 R3 6\n X3 COST 8 R3 7\nRHS\n B R1 10 R2 20\n B R3 30\nRANGES\n S R2 "
    "2\nENDATA\n";
constexpr std::string_view chain_time =
    "TIME\nPERIODS\n X1 COST T1\n X2 R2 T2\n X3 R3 T3\nENDATA\n";

ProblemFile chain(const std::string& stoch, const ReadOptions& options = {},
                  std::string_view time = chain_time) {
  const TemporaryFolder folder;
  folder.write("c.tim", time);
  folder.write("c.sto", "STOCH\n" + stoch + "ENDATA\n");
  return read_problem(folder.write("c.cor", chain_core), options);
}

const QuadraticProgram& program(const ProblemFile& file) {
  return std::get<QuadraticProgram>(file.problem);
}

void check_refusal(const std::string& stoch, std::string_view part,
                   std::string_view time = chain_time) {
  const std::string message = refusal_of([&] { chain(stoch, {}, time); });
  CAPTURE(message);
  CHECK(message.find(part) != std::string::npos);
}

TEST_CASE("the farmer plants what the textbook says, whole and by blocks") {
  const ProblemFile file = read_problem("data/farmer.cor");
  CHECK(file.stages.scenarios == 3);
  CHECK(file.stages.first_stage_variables == 3);
  CHECK(program(file).names.variables[2] == "PLANTB");
  for (const bool decompose : {false, true}) {
    const Result result =
        solve(program(file), {.decompose = decompose, .decomposition = file.decomposition});
    CHECK(result.objective == Approx(-108390).epsilon(1e-6));
    CHECK(result.x.head(3).isApprox(Vector{{170, 80, 250}}, 1e-5));
  }
}

TEST_CASE("independent outcomes multiply, stage by stage") {
  const ProblemFile file =
      chain("INDEP DISCRETE\n B R2 21 T2 0.25\n B R2 22 T2 0.75\n X1 R3 -1 0.5\n X1 R3 -2 0.5\n");
  const QuadraticProgram& qp = program(file);
  CHECK(qp.q == Vector{{1, 1, 3, 1, 1, 3, 3}});
  CHECK(qp.l == Vector{{10, 19, 20, 30, 30, 30, 30}});
  CHECK(qp.u == Vector{{infinity, 21, 22, 30, 30, 30, 30}});
  CHECK(Matrix(qp.A).row(6) == Vector{{-2, 0, 6, 0, 0, 0, 7}}.transpose());
  CHECK(file.decomposition.variable_blocks == std::vector{linking, linking, linking, 0, 1, 2, 3});
}

TEST_CASE("a block's later outcomes keep the numbers of its first") {
  const ProblemFile file =
      chain("BLOCKS DISCRETE ADD\n BL K T3 0.5\n B R3 1\n LO U X3 2\n BL K T3 0.5\n B R3 5\n");
  CHECK(program(file).l.tail(2) == Vector{{31, 35}});
  CHECK(program(file).lb == Vector{{0, 0, 2, 2}});
}

TEST_CASE("a scenario keeps its parent's numbers, and its nodes until it branches") {
  const ProblemFile file = chain(
      "SCENARIOS\n SC A ROOT 0.5 T1\n X1 COST 2\n B R2 21 R3 31\n SC C A 0.25 T3\n X3 COST 16\n"
      " SC D C 0.25 T2\n B R2 23\n");
  const QuadraticProgram& qp = program(file);
  CHECK(qp.q == Vector{{2, 3, 1, 4, 4, 4}});
  CHECK(qp.u == Vector{{infinity, 21, 23, 31, 31, 31}});
  CHECK(Matrix(qp.A).col(1) == Vector{{0, 5, 0, 6, 6, 0}});
}

TEST_CASE("each child of ROOT starts from the core") {
  const ProblemFile file =
      chain("SCENARIOS\n SC A ROOT 0.5 T1\n B R3 31\n SC C ROOT 0.5 T2\n B R2 23\n");
  CHECK(program(file).u == Vector{{infinity, 20, 23, 31, 30}});
}

TEST_CASE("a sample follows the distribution and its seed") {
  const std::string stoch =
      "INDEP DISCRETE\n B R2 21 0.5\n B R2 22 0.5\n B R3 0 0.2\n B R3 1 0.8\n";
  const ProblemFile file = chain(stoch, {.scenarios = 2000});
  CHECK(file.stages.scenarios == 2000);
  CHECK(program(file).q.size() == 1 + 2 + 2000);
  CHECK(program(file).q.sum() == Approx(1 + 4 + 8));
  CHECK(program(file).l.tail(2000).mean() == Approx(0.8).epsilon(0.02));
  CHECK(program(chain(stoch, {.scenarios = 2000})).l == program(file).l);
  CHECK(program(chain(stoch, {.scenarios = 2000, .seed = 2})).l != program(file).l);
}

TEST_CASE("a tree too large to build is refused with its size, and can be sampled") {
  std::string stoch = "BLOCKS DISCRETE\n";
  for (int k = 0; k < 200; ++k) stoch += fmt::format(" BL K{} T3 0.5\n B R3 {}\n", k / 2, k);
  check_refusal(stoch, "1.267651e+30 scenarios");
  check_refusal(stoch, "--scenarios");
  CHECK(chain(stoch, {.scenarios = 5}).stages.scenarios == 5);
}

TEST_CASE("periods may be listed explicitly") {
  const auto time =
      "TIME\nPERIODS EXPLICIT\n T1\n T2\nROWS\n R1 T1\n R2 T1\n R3 T2\nCOLUMNS\n X1 T1\n X2 T1\n "
      "X3 T2\nENDATA\n";
  CHECK(program(chain("INDEP\n B R3 1 0.5\n B R3 2 0.5\n", {}, time)).q == Vector{{1, 4, 4, 4}});
}

TEST_CASE("each fault of an SMPS problem is named") {
  check_refusal("INDEP NORMAL\n", "c.sto:2: the distribution 'NORMAL'");
  check_refusal("INDEP\n B R9 1 1\n", "no row 'R9'");
  check_refusal("INDEP\n Y R2 1 1\n", "no column 'Y'");
  check_refusal("INDEP\n B R2 1 0.5\n B R2 2 0.3\n", "c.sto:3: the probabilities");
  check_refusal("INDEP\n B R1 1 0.5\n B R1 2 0.5\n", "first period cannot be random");
  check_refusal("INDEP\n X3 R2 1 1\n", "later period");
  check_refusal("BLOCKS\n BL K T3 1\n B R2 1\n", "cannot become known after it");
  check_refusal("SCENARIOS\n SC A Z 1 T1\n", "the parent 'Z'");
  check_refusal("", "must start after", "PERIODS\n X1 R1 T1\n X3 R3 T2\n X2 R2 T3\nENDATA\n");
  check_refusal("", "'R2' has an entry for the column 'X2'",
                "PERIODS\n X1 R1 T1\n X2 R3 T2\nENDATA\n");
  const TemporaryFolder folder;
  const std::string alone = folder.write("c.cor", chain_core);
  CHECK(refusal_of([&] { static_cast<void>(read_problem(alone)); }).find("no .tim file") !=
        std::string::npos);
}

}  // namespace
}  // namespace saddle::testing::smps
