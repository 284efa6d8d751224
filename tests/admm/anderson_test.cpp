#include "admm/anderson.hpp"

#include <doctest/doctest.h>

namespace anderson_test {

using saddle::Vector;
using saddle::internal::Anderson;

TEST_CASE("acceleration solves a slow linear iteration in a few steps, and carries sums along") {
  const Vector rates{{0.999, 0.99, 0.9, -0.5}};
  const Vector fixed_point{{3, -1, 0.5, 2}};
  Anderson anderson(5, 5, 4);
  Vector x = Vector::Zero(5);
  Vector image(5);
  for (int k = 0; k < 25; ++k) {
    image.head(4) = fixed_point + rates.cwiseProduct(x.head(4) - fixed_point);
    image[4] = image.head(4).sum();
    anderson.advance(x, image);
  }
  CHECK((x.head(4) - fixed_point).norm() < 1e-8);
  CHECK(x[4] == doctest::Approx(fixed_point.sum()));
}

TEST_CASE("an extrapolation that raises the residual gives way to the plain step") {
  Anderson anderson(1, 3);
  Vector x{{0}};
  CHECK(anderson.advance(x, Vector{{1}}) == Anderson::Step::plain);
  CHECK(anderson.advance(x, Vector{{1.5}}) == Anderson::Step::extrapolated);
  CHECK(x[0] == doctest::Approx(2));
  CHECK(anderson.advance(x, Vector{{1.2}}) == Anderson::Step::rejected);
  CHECK(x[0] == 1.5);
}

}  // namespace anderson_test
