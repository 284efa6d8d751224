#include <doctest/doctest.h>

#include <cmath>

#include "cones/planted.hpp"
#include "optimality/cone_shortfall.hpp"

namespace saddle::testing {
namespace {

// These three conditions define the projection. The shortfall shares no code with it.
TEST_CASE("a projection is in the cone, its remainder in the polar, and the two are orthogonal") {
  Random random(1);
  for (const Cone& cone : every_cone()) {
    internal::ConeProjection projection({cone});
    internal::ConeShortfall shortfall({cone});
    double worst = 0;
    for (int trial = 0; trial < 2000; ++trial) {
      Vector v = random.vector(cone.size);
      for (double& entry : v)
        entry *= random.chance(0.05) ? 0 : std::pow(10, random.uniform(-4, 0));
      Vector nearest = v;
      projection.project(nearest);
      const Vector remainder = nearest - v;
      worst = std::max({worst, shortfall.measure(cone, false, nearest, 0, 1),
                        shortfall.measure(cone, true, remainder, 0, 1),
                        std::abs(nearest.dot(remainder))});
    }
    CAPTURE(static_cast<int>(cone.kind));
    CHECK(worst < 1e-9);
  }
}

TEST_CASE("the shortfall is the inward step that reaches the cone") {
  internal::ConeShortfall shortfall({Cone::semidefinite(2)});
  const auto step = [&](const Cone& cone, bool dual, const Vector& v) {
    return doctest::Approx(shortfall.measure(cone, dual, v, 0, 1)).epsilon(1e-2);
  };
  CHECK(step(Cone::second_order(3), false, values({2, 3, 4})) == 3);
  CHECK(step(Cone::semidefinite(2), false, pack_symmetric(Matrix{{1, 3}, {3, 1}})) == 2);
  CHECK(step(Cone::power(0.5), false, values({0, 3, 2})) == 1);
  CHECK(step(Cone::power(0.5), true, values({0, 3, 4})) == 1);
  CHECK(step(Cone::exponential(), false, values({2, 0, M_E - 1})) == 1);
  CHECK(step(Cone::exponential(), true, values({0, -2, 0})) == 1);
  CHECK(shortfall.measure(Cone::exponential(), false, values({0, std::nan(""), 1}), 0, 1) ==
        infinity);
}

}  // namespace
}  // namespace saddle::testing
