#include <doctest/doctest.h>

#include <cmath>

#include "cones/planted.hpp"
#include "optimality/convex/cone_entry.hpp"

namespace saddle::testing {
namespace {

// The least that each row must be allowed to move, for v to enter the cone.
double shortfall(const Cone& cone, bool dual, Vector v) {
  if (cone.kind == ConeKind::zero) return dual ? 0 : v.norm();
  if (cone.kind == ConeKind::nonnegative) return v.cwiseMin(0).norm();
  return internal::ConeEntry({cone}).enter(cone, dual, v, Vector::Ones(v.size()));
}

// These three conditions define the projection. The shortfall shares no code with it.
TEST_CASE("a projection is in the cone, its remainder in the polar, and the two are orthogonal") {
  Random random(1);
  for (const Cone& cone : every_cone()) {
    internal::ConeProjection projection({cone});
    double worst = 0;
    for (int trial = 0; trial < 2000; ++trial) {
      Vector v = random.vector(cone.size);
      for (double& entry : v)
        entry *= random.chance(0.05) ? 0 : std::pow(10, random.uniform(-4, 0));
      Vector nearest = v;
      projection.project(nearest);
      const Vector remainder = nearest - v;
      worst = std::max({worst, shortfall(cone, false, nearest), shortfall(cone, true, remainder),
                        std::abs(nearest.dot(remainder))});
    }
    CAPTURE(static_cast<int>(cone.kind));
    CHECK(worst < 1e-9);
  }
}

TEST_CASE("the shortfall is the move that reaches the cone") {
  const auto is_about = [](double found, double least) {
    return found >= least * 0.999 && found <= 1.1 * least;
  };
  CHECK(is_about(shortfall(Cone::second_order(3), false, values({0, 4, 5})), 9 - std::sqrt(40)));
  CHECK(
      is_about(shortfall(Cone::semidefinite(2), false, pack_symmetric(Matrix{{1, 3}, {3, 1}})), 2));
  CHECK(is_about(shortfall(Cone::power(0.5), false, values({0, 3, 3})), 1));
  CHECK(is_about(shortfall(Cone::power(0.5), true, values({0, 3, 5})), 1));
  CHECK(is_about(shortfall(Cone::exponential(), false, values({2, 1, M_E - 1})), 1));
  CHECK(is_about(shortfall(Cone::exponential(), true, values({-1, -2, 0})), 1));
  CHECK(shortfall(Cone::exponential(), false, values({0, std::nan(""), 1})) == infinity);
}

}  // namespace
}  // namespace saddle::testing
