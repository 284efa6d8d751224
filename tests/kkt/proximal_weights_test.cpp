#include "kkt/proximal_weights.hpp"

#include <doctest/doctest.h>

namespace saddle::internal {
namespace {

TEST_CASE("a weight falls when it holds the residual back, and noise brings the guard in") {
  ProximalWeights weights;
  const double first = weights.primal();
  weights.adapt({.total = 100, .primal_bias = 100}, true);
  CHECK(weights.primal() < first / 10);
  CHECK(weights.dual() == first);
  CHECK(weights.guard() == 0);
  weights.adapt({.total = 100, .noise = 100}, false);
  CHECK(weights.guard() > 0);
}

TEST_CASE("where the guard does more harm than the primal weight, that rises to meet it") {
  ProximalWeights weights;
  weights.adapt({.total = 100, .noise = 100}, false);
  const double before = weights.primal();
  weights.adapt({.total = 18, .primal_bias = 2, .guard_bias = 18, .noise = 0.01}, false);
  CHECK(weights.primal() / before == doctest::Approx(3));
}

}  // namespace
}  // namespace saddle::internal
