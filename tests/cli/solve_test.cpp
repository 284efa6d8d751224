#include <doctest/doctest.h>
#include <fcntl.h>
#include <unistd.h>

#include "cli/shell.hpp"
#include "saddle/io.hpp"
#include "support/random.hpp"
#include "support/sanitizer.hpp"

namespace saddle::testing {
namespace {

/// A number in a solution file.
double member(const std::string& json, const std::string& key) {
  return std::stod(json.substr(json.find('"' + key + "\":") + key.size() + 3));
}

/// A QP whose factor is nearly dense, so that it takes long and needs much memory.
void write_hard_problem(const std::string& path, Index size) {
  Random random(31);
  write_problem(path, planted_program(random, size, size, size).problem);
}

TEST_CASE("each sample solves to its known optimum") {
  const Shell shell;
  for (const auto& [name, objective] : {std::pair{"transport.mps", 2200.0},
                                        {"bakery.lp", 497.5},
                                        {"distance.cbf", 3.9},
                                        {"eigenvalue.dat-s", 4.5},
                                        {"portfolio.qps", 0.0072058348}}) {
    const Outcome run = shell(std::string("$saddle solve --solution $T/s.json data/") + name);
    CHECK(run.code == 0);
    CHECK(has(run.out, "Status      optimal\n"));
    CHECK(!run.err.empty());
    const std::string json = contents(shell.folder / "s.json");
    CHECK(json.starts_with(R"({"format": 1, "status": "optimal", "objective": )"));
    CHECK(member(json, "objective") == doctest::Approx(objective).epsilon(1e-6));
  }
  CHECK(shell("$saddle solve data/bakery.lp --quiet").err.empty());
}

TEST_CASE("the exit code tells the status, and the solution file is written for each") {
  const Shell shell;
  shell.folder.write("unbounded.lp", "max\n x\nend");
  shell.folder.write("nonconvex.lp", "min\n [ x * y ] / 2\nend");
  for (const auto& [arguments, code, status] :
       {std::tuple{"data/infeasible.mps", 3, "infeasible"},
        {"$T/unbounded.lp", 4, "unbounded"},
        {"$T/nonconvex.lp", 2, "nonconvex"},
        {"data/portfolio.qps --max-iterations 1", 1, "iteration_limit"},
        {"data/distance.cbf --time-limit 0", 1, "time_limit"},
        {"data/eigenvalue.dat-s --memory-limit 1", 1, "out_of_memory"}}) {
    CHECK(shell(std::string("$saddle solve --solution $T/s.json ") + arguments).code == code);
    CHECK(has(contents(shell.folder / "s.json"), std::string("\"status\": \"") + status));
  }
}

TEST_CASE("bad usage and bad input exit with 2 and name the cause") {
  const Shell shell;
  for (const auto& [arguments, cause] :
       {std::pair{"", "Usage"},
        {"slove x", "slove"},
        {"solve", "FILE"},
        {"solve absent.mps", "absent.mps: cannot be read"},
        {"solve data/bakery.lp --method ellipsoid", "interior-point"},
        {"solve data/bakery.lp --tol 1,5", "--tol"},
        {"solve data/bakery.lp --threads -1", "--threads"},
        {"solve data/bakery.lp --ordering best", "nested-dissection"},
        {"solve data/bakery.lp --memory-limit lots", "2G"},
        {"solve data/bakery.lp --format cbf", "bakery.lp:1:"},
        {"solve data/bakery.lp --solution $T/absent/s.json", "cannot be written"},
        {"convert data/distance.cbf $T/p.mps", "write a CBF file"}}) {
    const std::string command = std::string("$saddle ") + arguments;
    const Outcome run = shell(command);
    INFO(command, ": ", run.err);
    CHECK(run.code == 2);
    CHECK(has(run.err, cause));
    CHECK(run.out.empty());
  }
  CHECK(shell("cp data/bakery.lp $T/p; $saddle solve $T/p --solution $T/p").code == 2);
  CHECK(contents(shell.folder / "p") == contents("data/bakery.lp"));
}

TEST_CASE("--help and --version go to standard output") {
  const Shell shell;
  CHECK(has(shell("$saddle --help").out, "explain"));
  CHECK(has(shell("$saddle solve --help").out, "--time-limit"));
  CHECK(shell("$saddle --version").out.starts_with("saddle 0."));
}

TEST_CASE("flags reach the solver") {
  const Outcome run = Shell()(
      "$saddle solve data/portfolio.qps --tol 1e-5 --abs-tol 1D-9 --threads 1 --no-presolve "
      "--factorizer cholmod-simplicial --ordering Natural --kkt-form full --memory-limit 1.5GiB");
  CHECK(has(run.out, "1 thread, tolerances 1e-09 absolute and 1e-05 relative"));
  CHECK(has(run.out, "cholmod-simplicial, natural ordering, full system"));
}

TEST_CASE("a solution file starts another solve") {
  const Shell shell;
  const std::string solve = "$saddle solve data/portfolio.qps ";
  REQUIRE(
      shell(solve + "--solution $T/cold && " + solve + "--start $T/cold --solution $T/warm").code ==
      0);
  CHECK(member(contents(shell.folder / "warm"), "iterations") <
        member(contents(shell.folder / "cold"), "iterations"));
}

TEST_CASE("commands work in a pipeline") {
  const Outcome run = Shell()(
      "gzip < data/bakery.lp | $saddle convert - - --to cbf | $saddle solve - --solution -");
  CHECK(run.code == 0);
  CHECK(run.out.starts_with('{'));
  CHECK(member(run.out, "objective") == doctest::Approx(497.5));
}

TEST_CASE("a full disk is an error") {
  if (!std::filesystem::exists("/dev/full")) return;
  const Shell shell;
  const Outcome solution = shell("$saddle solve data/bakery.lp --solution /dev/full");
  CHECK(solution.code == 2);
  CHECK(has(solution.err, "No space left"));
  CHECK(has(solution.out, "497."));
  CHECK(shell("$saddle solve data/bakery.lp >/dev/full").code == 2);
}

TEST_CASE("Ctrl-C returns the best point so far") {
  const Shell shell;
  write_hard_problem(shell.folder / "p.qps", 8000);
  const Outcome run = shell(
      "$saddle solve $T/p.qps --threads 1 --solution $T/s.json 2>$T/log & "
      "until [ -s $T/log ]; do sleep 0.01; done; kill -INT $!; wait $!");
  CHECK(run.code == 1);
  const SolutionFile solution =
      read_solution(shell.folder / "s.json", read_problem(shell.folder / "p.qps"));
  CHECK(solution.status == Status::cancelled);
  CHECK(solution.x.size() == 8000);
}

TEST_CASE("names cannot act on the terminal") {
  const Shell shell;
  shell.folder.write("p.mps",
                     "NAME a\x1B[2J\nROWS\n N c\n G r\xC2\x9B\nCOLUMNS\n x c 1 r\xC2\x9B 1\nRHS\n "
                     "r\xC2\x9B 2\nENDATA\n");
  const Outcome run =
      shell("$saddle explain $T/p.mps -q && $saddle solve $T/p.mps -q --solution -");
  CHECK(has(run.out, "a\\x1b[2J"));
  CHECK(has(run.out, "row 'r\\x9b' >= 2"));
  CHECK((run.out + run.err).find_first_of("\x1B\x9B") == std::string::npos);
}

TEST_CASE("long work shows progress on a terminal") {
  const int terminal = ::posix_openpt(O_RDWR | O_NOCTTY);
  REQUIRE((terminal >= 0 && ::grantpt(terminal) == 0 && ::unlockpt(terminal) == 0));
  const std::string screen = ::ptsname(terminal);
  CHECK(Shell()("(sleep 3; cat data/bakery.lp) | $saddle solve - 2>" + screen).code == 0);
  std::string shown(100, ' ');
  CHECK(::read(terminal, shown.data(), shown.size()) > 0);
  ::close(terminal);
  CHECK(has(shown, "reading: "));
}

TEST_CASE("explain prints the conflict and the repair") {
  const Outcome run = Shell()("$saddle explain data/infeasible.mps");
  CHECK(run.code == 3);
  CHECK(has(run.out, "A conflict of 4 constraints"));
  CHECK(has(run.out, "  row 'HOURS' <= 190\n"));
  CHECK(has(run.out, " to 22\n"));
}

#ifndef SADDLE_SANITIZED
TEST_CASE("under a limit on memory, a huge declaration and a huge factor are each reported") {
  const Shell shell;
  const std::string limited = "ulimit -v 900000; OPENBLAS_NUM_THREADS=1 $saddle solve ";
  shell.folder.write("huge.cbf", "VER\n3\nOBJSENSE\nMIN\nVAR\n2000000000 1\nF 2000000000\n");
  const Outcome declared = shell(limited + "$T/huge.cbf --threads 1");
  CHECK(declared.code == 2);
  CHECK(has(declared.err, "too many"));

  write_hard_problem(shell.folder / "p.qps", 30000);
  const std::string dense = "$T/p.qps --ordering natural --time-limit 60";
  const Outcome factored = shell(limited + dense + " --threads 1 --method interior-point");
  INFO(factored.out, factored.err);
  CHECK(factored.code == 1);
  CHECK(has(factored.out, "out_of_memory"));
  // With the method left open, the head start ends the solve before the factor is needed.
  for (const char* threads : {" --threads 1", " --threads 2"})
    CHECK(shell(limited + dense + threads).code == 0);
}
#endif

TEST_CASE("a basis file starts a solve, and a vertex is explained with its ranges") {
  const Shell shell;
  REQUIRE(shell("$saddle solve data/transport.mps --write-basis $T/best.bas").code == 0);
  REQUIRE(shell("$saddle solve data/transport.mps --read-basis $T/best.bas --solution $T/x.json")
              .code == 0);
  const std::string solution = contents(shell.folder / "x.json");
  CHECK(member(solution, "iterations") == 0);
  CHECK(member(solution, "objective") == 2200);
  CHECK(has(solution, "\"basis\": {\"columns\": ["));
  CHECK(has(shell("$saddle explain data/bakery.lp --crossover").out, "2.5 to inf"));
  CHECK(has(shell("$saddle solve data/portfolio.qps --crossover").err, "needs a linear program"));
}

}  // namespace
}  // namespace saddle::testing
