#include <sys/resource.h>

#include <csignal>

#include "io/reading.hpp"
#include "linalg/square_root.hpp"
#include "saddle/solver.hpp"
#include "support/random.hpp"

namespace saddle::testing {
namespace {

double optimum_of(const ProblemFile& file) {
  const Result result =
      std::visit([](const auto& p) { return solve(p, {.threads = 1}); }, file.problem);
  CHECK(result.status == Status::optimal);
  return result.objective;
}

TEST_CASE("MPS and LP files give back every digit") {
  const TemporaryFolder folder;
  Random random(11);
  for (int trial = 0; trial < 10; ++trial) {
    QuadraticProgram problem = planted_program(random, 30, 20, trial % 2 == 0 ? 0 : 8).problem;
    problem.P.conservativeResize(30, 30);
    problem.r = random.uniform(-5, 5);
    problem.sense = trial < 5 ? Sense::minimize : Sense::maximize;
    write_problem(folder / "p.LP", problem);
    CHECK(same_numbers(std::get<QuadraticProgram>(read_problem(folder / "p.LP").problem), problem));

    // MPS holds a range as a difference, which may round.
    write_problem(folder / "p.qps.gz", problem);
    const ProblemFile file = read_problem(folder / "p.qps.gz");
    auto reread = std::get<QuadraticProgram>(file.problem);
    for (const auto side : {&QuadraticProgram::l, &QuadraticProgram::u}) {
      for (Index i = 0; i < 20; ++i) {
        double& bound = (reread.*side)[i];
        bound = std::nextafter(bound, (problem.*side)[i]);
      }
    }
    CHECK(same_numbers(reread, problem));
    CHECK(file.warnings.empty());
  }
}

TEST_CASE("a QP keeps its planted optimum in the conic formats") {
  const TemporaryFolder folder;
  Random random(12);
  auto [problem, optimum, objective] = planted_program(random, 12, 8, 5);
  objective -= std::exchange(problem.r, 0);
  for (const char* name : {"p.cbf", "p.dat-s"}) {
    write_problem(folder / name, problem);
    CHECK(optimum_of(read_problem(folder / name)) == doctest::Approx(objective).epsilon(1e-5));
  }
  problem.P *= -1;
  problem.q *= -1;
  problem.r = 3;
  problem.sense = Sense::maximize;
  write_problem(folder / "p.cbf", problem);
  CHECK(optimum_of(read_problem(folder / "p.cbf")) == doctest::Approx(3 - objective).epsilon(1e-5));
}

TEST_CASE("cones and quadratic constraints survive each format that can hold them") {
  const TemporaryFolder folder;
  Random random(13);
  const ConeProgram cones{
      .q = random.vector(4),
      .G = random.sparse(20, 4, 9),
      .h = random.vector(20),
      .cones = {Cone::exponential(), Cone::power(0.25), Cone::rotated_second_order(4),
                Cone::second_order(4), Cone::semidefinite(3)}};
  write_problem(folder / "p.cbf", cones);
  const auto reread = std::get<ConeProgram>(read_problem(folder / "p.cbf").problem);
  CHECK(reread.cones == cones.cones);
  CHECK((reread.G - cones.G).norm() + (reread.h - cones.h).norm() < 1e-15);

  const auto ball = std::get<ConeProgram>(
      parsed("min\n 3 x + 4 y\nst\n [ x^2 + y^2 ] <= 25\nbounds\n x free\n y free\nend").problem);
  for (const char* name : {"b.mps", "b.lp", "b.cbf", "b.dat-s"}) {
    write_problem(folder / name, ball);
    CHECK(optimum_of(read_problem(folder / name)) == doctest::Approx(-25));
  }
  write_problem(folder / "d.dat-s",
                std::get<ConeProgram>(read_problem("data/distance.cbf").problem));
  CHECK(optimum_of(read_problem(folder / "d.dat-s")) == doctest::Approx(3.9));

  const ProblemFile sdp = read_problem("data/eigenvalue.dat-s");
  write_problem(folder / "e.dat-s", std::get<ConeProgram>(sdp.problem));
  CHECK(same_numbers(read_problem(folder / "e.dat-s"), sdp));
}

TEST_CASE("a problem that a format cannot hold is refused, and no file is left") {
  const TemporaryFolder folder;
  const auto refused = [&](const char* name, const auto& problem) {
    return refusal_of([&] { write_problem(folder / name, problem); });
  };
  const ConeProgram exponential{
      .q = values({1}), .h = values({1, 2, 9}), .cones = {Cone::exponential()}};
  check_mentions(refused("p.mps", exponential), "write a CBF file");
  check_mentions(refused("p.dat-s", exponential), "write a CBF file");
  check_mentions(refused("p.dat-s", parsed_qp(contents("data/bakery.lp"))), "maximization");
  check_mentions(refused("p.cbf", parsed_qp("min\n [ x * y ] / 2\nend")), "not convex");
  check_mentions(refused("p.mps", parsed_qp("min\n x\nst\n 3 <= x <= 2\nend")), "the row 'c1'");
  check_mentions(refused("p.txt", exponential), "shows no format");
  CHECK(folder.file_count() == 0);
}

TEST_CASE("names that a format cannot hold are changed, and stay distinct") {
  const TemporaryFolder folder;
  QuadraticProgram problem = parsed_qp(contents("data/transport.mps"));
  problem.names.variables = {"a b", "a_b", "end", "", "2x", "a_b"};
  problem.names.rows = {"COST", "*", "line\nbreak", "st", "Z\u00FCrich"};
  for (const char* name : {"p.mps", "p.lp"}) {
    write_problem(folder / name, problem);
    const auto reread = std::get<QuadraticProgram>(read_problem(folder / name).problem);
    CHECK(same_numbers(reread, problem));
    CHECK(reread.names.variables[1] == "a_b");
    CHECK(reread.names.rows[4] == (name == std::string("p.mps") ? "Z\u00FCrich" : "Z__rich"));
  }
}

TEST_CASE("a write that fails leaves the old file as it was") {
  const TemporaryFolder folder;
  const std::string path = folder.write("p.mps", "old");
  const QuadraticProgram problem = parsed_qp(contents("data/portfolio.qps"));

  rlimit old{};
  ::getrlimit(RLIMIT_FSIZE, &old);
  const rlimit small{100, old.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  ::setrlimit(RLIMIT_FSIZE, &small);
  const std::string message = refusal_of([&] { write_problem(path, problem); });
  ::setrlimit(RLIMIT_FSIZE, &old);
  std::signal(SIGXFSZ, handler);

  check_mentions(message, "cannot be written");
  CHECK(contents(path) == "old");
  CHECK(folder.file_count() == 1);
}

TEST_CASE("replacing a file keeps its permissions and the links to it") {
  namespace fs = std::filesystem;
  const TemporaryFolder folder;
  fs::permissions(folder.write("real.lp", "old"), fs::perms::owner_read | fs::perms::owner_write);
  fs::create_symlink("real.lp", folder / "link.lp");
  write_problem(folder / "link.lp", parsed_qp(contents("data/bakery.lp")));
  CHECK(fs::is_symlink(folder / "link.lp"));
  CHECK(contents(folder / "real.lp").starts_with("Maximize"));
  CHECK(fs::status(folder / "real.lp").permissions() ==
        (fs::perms::owner_read | fs::perms::owner_write));
}

TEST_CASE(
    "a solution file gives back every digit, however it is saved, and a faulty one is refused") {
  const TemporaryFolder folder;
  const ProblemFile file = read_problem("data/transport.mps");
  Random random(14);
  Result result;
  static_cast<Point&>(result) = {random.vector(6), 1e-300 * random.vector(5),
                                 1e300 * random.vector(6)};
  result.status = Status::time_limit;
  result.objective = 1.0 / 3;
  write_solution(folder / "s.json", file, result);
  const std::string text = contents(folder / "s.json");
  const SolutionFile reread =
      read_solution(folder.write("t", "\xEF\xBB\xBF" + replaced(text, "\n", "\r")), file);
  CHECK((same(reread.x, result.x) && same(reread.y, result.y) && same(reread.z, result.z)));
  CHECK(reread.status == Status::time_limit);
  CHECK(reread.objective == 1.0 / 3);

  const auto refused = [&](const std::string& bytes) {
    return refusal_of([&] { return read_solution(folder.write("bad.json", bytes), file); });
  };
  check_mentions(refused(text.substr(0, text.size() / 2)), "cut short");
  check_mentions(refused("{\n\"x\": [1; 2]}"), "bad.json:2:");
  check_mentions(refused(R"({"x": [1, 2]})"), "has 2 entries, but the problem calls for 6");
  check_mentions(refused(R"({"x": [1, 2, 3, 4, 5, "6"]})"), "entry 5");
  check_mentions(refused(R"({"x": [], "format": 2})"), "later version");
  check_mentions(refused(R"({"x": [], "status": "good"})"), "no status 'good'");
  check_mentions(refused(R"({"weights": [1]})"), "not a solution file");
}

TEST_CASE("the square root of a semidefinite matrix has its rank") {
  Random random(15);
  for (const Index rank : {3, 10, 25}) {
    const SparseMatrix B = random.dense(rank, 25).sparseView();
    const SparseMatrix P = B.transpose() * B;
    const SparseMatrix R = internal::square_root(P).value();
    CHECK((Matrix(R).transpose() * Matrix(R) - Matrix(P)).norm() < 1e-9 * P.norm());
    if (rank == 3) CHECK(R.rows() == rank);
    CHECK(!internal::square_root(-P));
  }
}

}  // namespace
}  // namespace saddle::testing
