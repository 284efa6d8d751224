#include <doctest/doctest.h>

#include "cli/shell.hpp"
#include "saddle/io.hpp"
#include "support/random.hpp"

namespace saddle::testing {
namespace {

TEST_CASE("saddle-qp answers as saddle does, by itself, on LPs and QPs") {
  const Shell shell;
  shell.folder.write("unbounded.lp", "max\n x\nend");
  shell.folder.write("nonconvex.lp", "min\n [ x * y ] / 2\nend");
  shell.folder.write("broken.mps", "NAME\nROWS\n X\n");
  Random random(7);
  write_problem(shell.folder / "planted.mps.gz", planted_program(random, 300, 200, 200).problem);
  write_problem(shell.folder / "planted.lp", planted_program(random, 300, 200, 0).problem);

  const auto answer = [&](const std::string& program, const std::string& arguments) {
    return shell("rm -f $T/s.json; " + program + " solve -q --solution $T/s.json " + arguments +
                 " >$T/report; code=$?; cat $T/report $T/s.json 2>/dev/null | grep -v " +
                 "'^Time\\|seconds'; exit $code");
  };
  for (const std::string arguments :
       {"data/portfolio.qps", "data/portfolio.qps --polish", "data/bakery.lp",
        "data/infeasible.mps", "data/transport.mps --write-basis $T/b.bas",
        "data/transport.mps --read-basis $T/b.bas", "data/transport.mps --method simplex",
        "data/transport.mps --method pdhg", "data/portfolio.qps --max-iterations 1",
        "data/bakery.lp --no-such-flag", "$T/unbounded.lp", "$T/nonconvex.lp", "$T/broken.mps",
        "$T/absent.mps", "$T/planted.mps.gz", "$T/planted.lp"}) {
    CAPTURE(arguments);
    const Outcome whole = answer("$saddle", arguments), part = answer("$saddle-qp", arguments);
    CHECK(!(whole.out + whole.err).empty());
    CHECK(part.code == whole.code);
    CHECK(part.out == whole.out);
    CHECK(part.err == whole.err);
  }
}

TEST_CASE("saddle-qp hands anything else over, before it has reported or written") {
  const Shell shell;
  shell.folder.write("disc.lp", "min\n x\nst\n c: [ x^2 + y^2 ] <= 1\nend");
  for (const std::string arguments :
       {"data/distance.cbf", "data/eigenvalue.dat-s", "data/disc.nl", "data/farmer.cor",
        "$T/disc.lp", "data/portfolio.qps --method admm", "data/portfolio.qps --method newton",
        "data/transport.mps --decompose", "data/bakery.lp --start 'my start.json'"}) {
    CAPTURE(arguments);
    const std::string command = "solve --solution $T/s.json " + arguments;
    const Outcome run = shell("SADDLE_HAND_OVER=/bin/echo $saddle-qp " + command);
    CHECK(run.code == 0);
    CHECK(run.out == shell("echo " + command).out);
    CHECK(!has(shell("ls -A $T").out, "s.json"));
  }
  const Outcome alone = shell("$saddle-qp solve data/distance.cbf");
  CHECK(alone.code == 2);
  CHECK(has(alone.err, "needs the whole program"));
}

}  // namespace
}  // namespace saddle::testing
