#include <doctest/doctest.h>

#include "cones/planted.hpp"
#include "optimality/convex/verifier.hpp"

namespace convex_verifier_test {

using namespace saddle;
using namespace saddle::internal;
using testing::rows;
using testing::values;

struct Checked {
  explicit Checked(const auto& given) : problem(given) {
    problem.turn_cones();
    verifier.reload(true);
  }

  Point& complete(const Point& given) {
    point = verifier.origin();
    for (const auto part : {&Point::x, &Point::y, &Point::z, &Point::w, &Point::v}) {
      if ((given.*part).size() > 0) point.*part = given.*part;
    }
    verifier.adopt(point);
    return point;
  }
  Assessment assess(const Point& given) { return verifier.assess(complete(given), {1e-7, 1e-7}); }
  bool is_certificate(const Point& given) { return verifier.proves_infeasibility(complete(given)); }
  bool is_ray(const Vector& x) { return verifier.is_improving_ray(complete({x})); }

  ConvexProgram problem;
  Context context;
  ConvexVerifier verifier{problem, context};
  Point point;
};

TEST_CASE("a planted optimum passes, and fails once any part is spoiled") {
  testing::Random random(1);
  const auto [problem, optimum, objective] =
      testing::plant_cones(random, 30, 20, 6, testing::every_cone());
  Checked checked(problem);
  CHECK(checked.assess(optimum).optimal());
  CHECK(checked.assess(optimum).objective + problem.r == doctest::Approx(objective));
  for (const auto part : {&Point::x, &Point::y, &Point::z, &Point::w}) {
    for (const double factor : {1.0001, -1.0, 0.0, std::nan("")}) {
      Point spoiled = optimum;
      spoiled.*part *= factor;
      CHECK_FALSE(checked.assess(spoiled).optimal());
    }
  }
}

TEST_CASE("a large row does not hide a small row's violation") {
  Checked checked(QuadraticProgram{
      .A = rows({{1e9, 1e9}, {3, 2}}), .l = values({5e9, 13}), .u = values({5e9, 13})});
  CHECK(checked.assess({values({3 + 1e-8, 2})}).feasible);
  CHECK_FALSE(checked.assess({values({3.0001, 1.9999})}).feasible);
}

TEST_CASE("a row in tiny units is held to its own size") {
  Checked checked(QuadraticProgram{.A = rows({{2e-9, 1e-9}}), .l = values({5e-9})});
  CHECK(checked.assess({values({2, 1})}).feasible);
  CHECK_FALSE(checked.assess({values({2, 0.999})}).feasible);
}

TEST_CASE("running away earns nothing") {
  // Along x₀ = x₁ the objective falls, so the origin is no optimum.
  Checked falling(QuadraticProgram{.q = values({-1, -2}),
                                   .A = rows({{1, -1}, {2, -2}}),
                                   .l = values({0, 0}),
                                   .u = values({0, 0})});
  Checked contradictory(QuadraticProgram{
      .A = rows({{1, -1}, {1, -1}}), .l = values({1, -infinity}), .u = values({infinity, 0})});
  Checked flat(QuadraticProgram{.P = rows({{1, -1}, {-1, 1}}), .q = values({-1, -2})});
  for (double size = 1e4; size < 1e20; size *= 10) {
    CAPTURE(size);
    CHECK_FALSE(falling.assess({.y = values({2 * size, -size})}).optimal());
    CHECK_FALSE(contradictory.assess({values({size, size})}).witness);
    CHECK(contradictory.assess({values({size, size})}).doubtful);
    CHECK_FALSE(flat.assess({values({size, size})}).optimal());
  }
}

TEST_CASE("neither the objective's constant nor its unit excuses an error") {
  for (const double r : {0.0, 1e13, -1e13}) {
    for (const double unit : {1e-12, 1e-8, 1.0, 1e8}) {
      Checked checked(QuadraticProgram{.q = values({3 * unit}), .r = r, .lb = values({2})});
      CHECK(checked.assess({.x = values({2}), .z = values({-3 * unit})}).optimal());
      CHECK_FALSE(checked.assess({.x = values({2.001}), .z = values({-3 * unit})}).optimal());
      CHECK_FALSE(checked.assess({.x = values({2})}).optimal());
    }
  }
}

TEST_CASE("a small cost beside a large one leaves a doubt") {
  Checked checked(QuadraticProgram{.q = values({2, -1e-8}), .lb = values({0, 0})});
  CHECK(checked.assess({.z = values({-2, 0})}).doubtful);
}

TEST_CASE("a violation within the tolerance counts in the gap, times its multiplier") {
  // The least x₀ is 0. This point has −0.05, and a duality gap that cancels to nothing.
  Checked checked(QuadraticProgram{.q = values({1, 0, 0}),
                                   .A = rows({{1e-6, 1, 0}, {0, 1, 1}}),
                                   .l = values({0, -1}),
                                   .u = values({infinity, 1}),
                                   .lb = values({-infinity, -infinity, -1}),
                                   .ub = values({infinity, 0, 1})});
  const Assessment found =
      checked.assess({values({-0.05, 0, 0}), values({-1e6, 0}), values({0, 1e6, 0})});
  CHECK(found.feasible);
  CHECK(found.residuals.dual < 1e-9);
  CHECK_FALSE(found.optimal());
}

TEST_CASE("a cone is not judged by its largest row") {
  // Each says that x is at most 10⁶, or its logarithm.
  const auto at_most = [](const Cone& cone, const Vector& column, const Vector& h, double limit) {
    Checked checked(ConeProgram{.G = Matrix(column).sparseView(), .h = h, .cones = {cone}});
    return checked.assess({values({limit})}).feasible &&
           !checked.assess({values({1.001 * limit})}).feasible;
  };
  CHECK(at_most(Cone::rotated_second_order(3), values({0, 0, 1}), values({1e12, 0.5, 0}), 1e6));
  CHECK(at_most(Cone::second_order(3), values({0, 2, 0}), values({1e12 + 1, 0, 1 - 1e12}), 1e6));
  CHECK(at_most(Cone::power(0.5), values({0, 0, 1}), values({1e12, 1, 0}), 1e6));
  CHECK(at_most(Cone::exponential(), values({1, 0, 0}), values({0, 1, 1e6}), std::log(1e6)));
  CHECK(at_most(Cone::semidefinite(2), values({0, std::sqrt(2), 0}), values({1e12, 0, 1}), 1e6));
}

TEST_CASE("a row of one entry holds exactly") {
  Checked checked(ConeProgram{.A = rows({{49, 0, 0}}),
                              .l = values({1}),
                              .G = rows({{0, 0, 1}, {0, 3, 0}, {0, 0, 0}}),
                              .h = values({0, 0, 1}),
                              .cones = {Cone::exponential()}});
  CHECK(checked.assess({values({1.0 / 49 - 1e-12, -7e-14, -1})}).feasible);
  CHECK(49 * checked.point.x[0] >= 1);
  CHECK(checked.point.x[1] == 0);
}

TEST_CASE("multipliers prove nothing if they only show that solutions are large") {
  Checked tiny(QuadraticProgram{.A = Matrix{{1e-10}, {1}}.sparseView(0, 0), .l = values({1, 0})});
  CHECK_FALSE(tiny.is_certificate({.y = values({-1, 0})}));

  // e²² ≤ t, with multipliers that lie in the dual cone.
  Checked exponential(ConeProgram{
      .G = rows({{0}, {0}, {1}}), .h = values({22, 1, 0}), .cones = {Cone::exponential()}});
  CHECK_FALSE(exponential.is_certificate({.w = values({-1, 20, 1e-9})}));

  // The same balance of 10¹⁰ twice, and multipliers that nearly cancel.
  Checked twice(QuadraticProgram{
      .A = rows({{1, 3}, {1, 3}}), .l = values({1e10, 1e10}), .u = values({1e10, 1e10})});
  CHECK_FALSE(twice.is_certificate({.y = values({1, -1 - 1e-10})}));
}

TEST_CASE("a certificate is moved into its cone before it is measured") {
  // x² ≤ 2·10¹², which x = 0 satisfies. The multiplier is outside the cone by only 10⁻¹⁰.
  Checked checked(ConeProgram{.G = rows({{0}, {0}, {1}}),
                              .h = values({1e12, 1, 0}),
                              .cones = {Cone::rotated_second_order(3)}});
  CHECK_FALSE(checked.is_certificate({.w = values({-1e-10, 1, 0})}));
}

TEST_CASE("a certificate is accepted through noise, which is dropped, and beside remote bounds") {
  QuadraticProgram qp{.A = rows({{2, 4, 0}, {1, 2, 0}, {0, 0, 3}}),
                      .l = values({5, -infinity, 1}),
                      .u = values({infinity, 2, infinity})};
  Checked free(qp);
  CHECK(free.is_certificate({.y = values({-4, 8, -1e-12})}));
  CHECK(free.point.y == values({-0.5, 1, 0}));
  CHECK_FALSE(free.is_certificate({.y = values({-4, 8.001, 0})}));

  qp.ub = Vector::Constant(3, 1e15);
  qp.lb = -qp.ub;
  CHECK(Checked(qp).is_certificate({.y = values({-4, 8 + 1e-14, -1e-12})}));
}

TEST_CASE("a ray must improve, recede and be flat") {
  const ConeProgram problem{.P = rows({{1, -1, 0}, {-1, 1, 0}, {0, 0, 0}}),
                            .q = values({-1, -1, 0.5}),
                            .G = rows({{0, 0, 1}, {1, 0, 0}}),
                            .cones = {Cone::second_order(2)}};
  Checked checked(problem);
  CHECK(checked.is_ray(values({2, 2, 3})));
  CHECK_FALSE(checked.is_ray(values({2, 2, 9})));
  CHECK_FALSE(checked.is_ray(values({2, 2, 1.999})));
  CHECK_FALSE(checked.is_ray(values({2, 2.001, 3})));
  CHECK_FALSE(checked.is_ray(values({2, 2, std::nan("")})));
}

}  // namespace convex_verifier_test
