#include "optimality/quadratic_verifier.hpp"

#include <doctest/doctest.h>

#include "core/validation.hpp"
#include "optimality/monitor.hpp"
#include "support/random.hpp"

namespace quadratic_verifier_test {

using namespace saddle;
using namespace saddle::internal;

constexpr Tolerance usual{1e-7, 1e-7};

TEST_CASE("a planted optimum passes, and fails once any part is disturbed") {
  testing::Random random(1);
  const auto [problem, optimum, objective] = testing::planted_program(random, 20, 12, 20);
  const QuadraticProgram standard = standard_form(problem);
  QuadraticVerifier verifier(standard);
  Point point = optimum;
  const Assessment exact = verifier.assess(point, usual);
  CHECK(exact.optimal());
  CHECK(exact.objective == doctest::Approx(objective));

  for (const auto part : {&Point::x, &Point::y, &Point::z}) {
    point = optimum;
    point.*part *= 1.0001;
    CHECK_FALSE(verifier.assess(point, usual).optimal());
    point = optimum;
    Index largest = 0;
    (point.*part).cwiseAbs().maxCoeff(&largest);
    (point.*part)[largest] = NAN;
    CHECK_FALSE(verifier.assess(point, usual).optimal());
  }
}

TEST_CASE("a large row does not hide a small row's violation") {
  const QuadraticProgram qp = standard_form(
      {.A = Matrix{{1e9, 0}, {0, 2}}.sparseView(), .l = Vector{{3e9, 4}}, .u = Vector{{3e9, 4}}});
  QuadraticVerifier verifier(qp);
  Point point = verifier.origin();
  point.x = Vector{{3 + 1e-8, 2}};
  CHECK(verifier.assess(point, usual).feasible);
  point.x = Vector{{3, 2.0001}};
  CHECK_FALSE(verifier.assess(point, usual).feasible);
}

TEST_CASE("huge multipliers that cancel do not make a point stationary") {
  // Along x₀ = x₁ the objective falls, so the origin is no optimum.
  const QuadraticProgram qp = standard_form({.q = Vector{{-1, -2}},
                                             .A = Matrix{{1, -1}, {2, -2}}.sparseView(),
                                             .l = Vector::Zero(2),
                                             .u = Vector::Zero(2)});
  QuadraticVerifier verifier(qp);
  Point point = verifier.origin();
  point.y = Vector{{2e9, -1e9}};
  CHECK_FALSE(verifier.assess(point, usual).optimal());
}

TEST_CASE("multipliers prove nothing if they only show that solutions are large") {
  const QuadraticProgram qp =
      standard_form({.A = Matrix{{1e-10}, {1}}.sparseView(0, 0), .l = Vector{{1, 0}}});
  QuadraticVerifier verifier(qp);
  Point proof = verifier.origin();
  proof.y = Vector{{-1, 0}};
  CHECK_FALSE(verifier.proves_infeasibility(proof));
}

TEST_CASE("a proof is accepted through noise on other rows, which is dropped") {
  const QuadraticProgram qp = standard_form({.A = Matrix{{2, 0}, {1, 0}, {0, 3}}.sparseView(),
                                             .l = Vector{{5, -infinity, 1}},
                                             .u = Vector{{infinity, 2, infinity}}});
  QuadraticVerifier verifier(qp);
  Point proof = verifier.origin();
  proof.y = Vector{{-4, 8, -1e-12}};
  CHECK(verifier.proves_infeasibility(proof));
  CHECK(proof.y == Vector{{-0.5, 1, 0}});
}

TEST_CASE("a method cannot declare a verdict") {
  const QuadraticProgram qp = standard_form({.q = Vector{{2}}, .lb = Vector{{1}}});
  for (const Status claimed : {Status::optimal, Status::infeasible, Status::unbounded}) {
    QuadraticVerifier verifier(qp);
    Context context;
    Monitor monitor(context, verifier);
    monitor.stop(claimed);
    CHECK(monitor.result().status == Status::inaccurate);
  }
}

TEST_CASE("a ray without a feasible point is not unbounded") {
  const QuadraticProgram qp =
      standard_form({.q = Vector{{0, -1}}, .A = Matrix{{2, 0}}.sparseView(), .l = Vector{{6}}});
  QuadraticVerifier verifier(qp);
  Context context;
  Monitor monitor(context, verifier);
  CHECK(monitor.offer_ray({.x = Vector{{0, 5}}}));
  CHECK(monitor.ray_needs_feasible_point());
  monitor.seek_feasibility();
  CHECK_FALSE(monitor.offer({.x = Vector{{2, 0}}}));
  CHECK(monitor.offer({.x = Vector{{3, 0}}}));
  CHECK(monitor.result().status == Status::unbounded);
}

}  // namespace quadratic_verifier_test
