#include "linalg/passes.hpp"

#include <doctest/doctest.h>

#include <stdexcept>
#include <string>

#include "support/random.hpp"

namespace saddle::internal {
namespace {

TEST_CASE("every entry is visited once, with more threads than tiles or fewer") {
  for (const Index size : {Index{0}, Index{5}, 2 * pass::grain + 1, 70 * pass::grain}) {
    for (const int threads : {1, 2, 5}) {
      Vector visits = Vector::Zero(size);
      pass::each(threads, size, [&](Index i) { ++visits[i]; });
      CHECK(visits == Vector::Ones(size));
    }
  }
}

TEST_CASE("sums have the same bits on any number of threads, and a norm keeps a NaN") {
  Vector v = testing::Random(1).vector(5 * pass::grain);
  CHECK(pass::sum(3, v) == pass::sum(1, v));
  CHECK(pass::sum(3, v) == doctest::Approx(v.sum()));
  CHECK(pass::max_norm(3, v) == v.lpNorm<Eigen::Infinity>());
  for (const Index at : {Index{0}, 2 * pass::grain, v.size() - 1}) {
    Vector spoiled = v;
    spoiled[at] = std::nan("");
    CHECK(std::isnan(pass::max_norm(3, spoiled)));
  }
}

TEST_CASE("tiles never part equal keys") {
  constexpr Index size = 4 * pass::grain;
  Vector tile_of = Vector::Constant(size, -1);
  const auto key = [](Index i) { return i / 3; };
  pass::tiles_by_key(2, size, key, [&](Index begin, Index end) {
    tile_of.segment(begin, end - begin).setConstant(static_cast<double>(begin));
  });
  CHECK(tile_of.minCoeff() == 0);
  CHECK(tile_of.maxCoeff() > 0);
  CHECK(tile_of.unaryExpr([](double begin) { return std::fmod(begin, 3); }).isZero(0));
}

TEST_CASE("of several exceptions, that of the first tile reaches the caller") {
  const auto fail = [](Index begin, Index) {
    if (begin >= 30) throw std::runtime_error(std::to_string(begin));
  };
  CHECK_THROWS_WITH(parallel_tiles(3, 100, 10, fail), "30");
}

}  // namespace
}  // namespace saddle::internal
