#include <doctest/doctest.h>

#include "fit/examples.hpp"
#include "saddle/error.hpp"
#include "saddle/functions.hpp"
#include "saddle/separable.hpp"

namespace saddle::testing {
namespace {

TEST_CASE("a loss over data is a true proximal operator") {
  for (const Loss loss : {Loss::squared, Loss::huber, Loss::logistic, Loss::hinge}) {
    for (const auto& [samples, features] : {std::pair{30, 5}, {6, 20}}) {
      const Dataset data = noisy_data(20, samples, features, 4, loss);
      const Function f =
          functions::loss(loss, data.X, data.labels, {.weight = 0.3, .intercept = true});
      const ProxCheck check = check_prox(f, features + 1, {.trials = 20});
      CHECK_MESSAGE(check.passed, to_string(loss), " on ", data.X.rows(),
                    " samples: ", check.message);
    }
  }
}

TEST_CASE("over the identity, a loss is the function of each entry") {
  Random random(21);
  const Vector labels = random.vector(9).cwiseSign();
  const Vector v = random.vector(9, -3, 3);
  const SparseMatrix identity = Matrix::Identity(9, 9).sparseView();
  Function hinge = functions::loss(Loss::hinge, identity, labels, {.weight = 1.7});
  Function logistic = functions::loss(Loss::logistic, identity, labels, {.weight = 1.7});
  CHECK((hinge.prox(v, 0.6) - functions::hinge(labels, 1.7).prox(v, 0.6)).norm() < 1e-9);
  CHECK((logistic.prox(v, 0.6) - functions::logistic(labels, 1.7).prox(v, 0.6)).norm() < 1e-9);
}

TEST_CASE("blocks of losses in consensus reach the central fit") {
  for (const Loss loss : {Loss::logistic, Loss::hinge}) {
    const Dataset data = noisy_data(22, 90, 8, 40, loss);
    ConsensusProblem problem{.g = functions::elastic_net(0.01, 0.02)};
    for (Index first = 0; first < 90; first += 30) {
      problem.blocks.push_back(
          {functions::loss(loss, data.X.middleRows(first, 30), data.labels.segment(first, 30),
                           {.weight = 1.0 / 90})});
    }
    const Result result = solve(problem, tolerance(1e-7));
    CHECK(result.status == Status::optimal);
    CHECK((result.x - fit(data, {loss, 0.01, 0.02, false}, tolerance(1e-12)).x).norm() < 1e-3);
  }
}

TEST_CASE("a loss refuses labels that do not suit it") {
  const Dataset data = noisy_data(23, 5, 2, 3, Loss::squared);
  CHECK_THROWS_WITH_AS(static_cast<void>(functions::loss(Loss::hinge, data.X, data.labels)),
                       doctest::Contains("takes 1 or -1"), InputError);
}

}  // namespace
}  // namespace saddle::testing
