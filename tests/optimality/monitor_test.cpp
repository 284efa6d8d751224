#include "optimality/monitor.hpp"

#include <doctest/doctest.h>

#include "optimality/convex/verifier.hpp"

namespace monitor_test {

using namespace saddle;
using namespace saddle::internal;

struct Watched {
  explicit Watched(const QuadraticProgram& qp) : problem(qp) {}

  ConvexProgram problem;
  Context context;
  ConvexVerifier verifier{problem, context};
  Monitor monitor{context, verifier};
};

TEST_CASE("a method cannot declare a verdict") {
  for (const Status claimed : {Status::optimal, Status::infeasible, Status::unbounded}) {
    Watched watched({.q = Vector{{2}}, .lb = Vector{{1}}});
    watched.monitor.stop(claimed);
    CHECK(watched.monitor.result().status == Status::inaccurate);
  }
}

TEST_CASE("a ray is no verdict until a feasible point joins it, and the result has both") {
  Watched watched(
      {.q = Vector{{0, -1, 0}}, .A = Matrix{{2, 0, -1}}.sparseView(), .l = Vector{{6}}});
  Monitor& monitor = watched.monitor;
  CHECK(monitor.offer_ray({.x = Vector{{0, 5, 0}}}));
  CHECK(monitor.status() == Status::inaccurate);
  CHECK_FALSE(monitor.offer({.x = Vector{{2, 0, 0}}}));
  CHECK_FALSE(monitor.offer({.x = Vector{{1e17, 0, 2e17}}}));
  CHECK(monitor.offer({.x = Vector{{3, 7, 0}}}));
  const Result result = monitor.result();
  CHECK(result.status == Status::unbounded);
  CHECK(result.x == Vector{{0, 1, 0}});
  CHECK(result.feasible_x == Vector{{3, 7, 0}});
}

TEST_CASE("the best point is the feasible one with the least objective, whatever its residuals") {
  Watched watched({.q = Vector{{3, 5}},
                   .A = Matrix{{1, 2}}.sparseView(),
                   .l = Vector{{4}},
                   .lb = Vector{{0, 0}}});
  Monitor& monitor = watched.monitor;
  monitor.offer({.x = Vector{{0, 1.999}}, .y = Vector{{-2.5}}, .z = Vector{{-0.5, 0}}});
  monitor.offer({.x = Vector{{9, 9}}});
  monitor.offer({.x = Vector{{4, 0}}, .y = Vector{{-1e3}}});
  monitor.offer({.x = Vector{{5, 0}}, .y = Vector{{-2.5}}});
  monitor.offer({.x = Vector{{0, 0}}});
  CHECK(monitor.result().x == Vector{{4, 0}});
}

TEST_CASE("an optimum that rests on its own size stands only once a certificate has been sought") {
  for (const bool sought : {false, true}) {
    Watched watched({.q = Vector{{-1, 0}},
                     .A = Matrix{{1, -1}}.sparseView(),
                     .l = Vector{{0.5}},
                     .u = Vector{{0.5}},
                     .ub = Vector{{1e14, infinity}}});
    CHECK_FALSE(watched.monitor.offer({.x = Vector{{1e14, 1e14}}, .z = Vector{{1, 0}}}));
    if (sought) watched.monitor.dismiss_doubt();
    CHECK((watched.monitor.result().status == Status::optimal) == sought);
  }
}

}  // namespace monitor_test
