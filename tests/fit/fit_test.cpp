#include "saddle/fit.hpp"

#include <doctest/doctest.h>

#include "fit/examples.hpp"
#include "linalg/dense.hpp"
#include "saddle/error.hpp"

namespace saddle::testing {
namespace {

using doctest::Approx;
using doctest::Contains;

constexpr std::array all_losses{Loss::squared, Loss::huber, Loss::logistic, Loss::hinge};

/// The interior-point method solves another program, by other code.
double central_minimum(const Dataset& data, const FitSettings& settings) {
  const FitResult central = fit(data, settings, tolerance(1e-7, Method::interior_point));
  REQUIRE(central.status == Status::optimal);
  return plain_objective(data, settings, central.model);
}

void check_reaches(const Dataset& data, const FitSettings& settings, const Options& options,
                   double minimum) {
  CAPTURE(to_string(options.method));
  const FitResult result = fit(data, settings, options);
  REQUIRE(result.status == Status::optimal);
  const double objective = plain_objective(data, settings, result.model);
  CHECK(result.objective == Approx(objective).epsilon(1e-12));
  CHECK(std::abs(objective - minimum) <= (*options.abs_tol + 1e-7) * (1 + minimum));
}

TEST_CASE("ridge regression solves the normal equations") {
  for (const auto& [samples, features] : {std::pair{60, 8}, {12, 90}}) {
    const Dataset data = noisy_data(1, samples, features, 6, Loss::squared);
    Matrix stacked = Matrix::Zero(samples + features, features + 1);
    stacked.topLeftCorner(samples, features) = data.X;
    stacked.topRightCorner(samples, 1).setOnes();
    stacked.bottomLeftCorner(features, features).diagonal().setConstant(std::sqrt(0.03 * samples));
    Vector right = Vector::Zero(samples + features);
    right.head(samples) = data.labels;

    const FitResult result = fit(data, {.l2 = 0.03}, tolerance(1e-13));
    CHECK(result.status == Status::optimal);
    CHECK((result.x - internal::dense::least_squares(stacked, right)).norm() < 1e-5);
  }
}

TEST_CASE("the lasso on orthogonal features shrinks each weight, some to exactly zero") {
  const Dataset data{.X = Matrix{{2, 0, 0}, {0, -3, 0}, {0, 0, 0.5}, {0, 0, 0}}.sparseView(),
                     .labels = Vector{{5, 7, 1, -4}}};
  const FitResult result = fit(data, {.l1 = 0.5, .intercept = false});
  CHECK(result.model.weights[0] == Approx((10 - 2) / 4.0));
  CHECK(result.model.weights[1] == Approx((-21 + 2) / 9.0));
  CHECK(result.model.weights[2] == 0);
}

TEST_CASE("with no features, the intercept is the mean or the log of the odds") {
  const Dataset data{.X = SparseMatrix(5, 0), .labels = Vector{{3, 8, 8, 3, 8}}};
  CHECK(fit(data).model.intercept == Approx(6));
  CHECK(fit(data, {.loss = Loss::logistic}).model.intercept == Approx(std::log(1.5)));
  for (const Split split : {Split::rows, Split::columns}) {
    CHECK(fit(data, {.blocks = 2, .split = split}, tolerance(1e-9)).model.intercept == Approx(6));
  }
}

TEST_CASE("every loss and penalty reaches the minimum, by every method, tall or wide") {
  for (const Loss loss : all_losses) {
    for (const auto& penalties : {std::pair{0.004, 0.0}, {0.0, 0.01}, {0.003, 0.02}}) {
      const double l1 = penalties.first;
      const double l2 = penalties.second;
      for (const bool wide : {false, true}) {
        for (const bool intercept : {false, true}) {
          INFO(to_string(loss), " l1 ", l1, " l2 ", l2, " wide ", wide, " intercept ", intercept);
          const Dataset data =
              wide ? noisy_data(2, 25, 60, 4, loss) : noisy_data(3, 90, 12, 30, loss);
          FitSettings settings{loss, l1, l2, intercept, 0.7};
          const double minimum = central_minimum(data, settings);
          check_reaches(data, settings, tolerance(1e-9), minimum);
          check_reaches(data, settings, tolerance(1e-9, Method::newton), minimum);
          check_reaches(data, settings, tolerance(1e-5, Method::coordinate_descent), minimum);
          for (const Split split : {Split::rows, Split::columns}) {
            CAPTURE(static_cast<int>(split));
            settings.blocks = 3;
            settings.split = split;
            check_reaches(data, settings, tolerance(1e-5, Method::admm), minimum);
          }
        }
      }
    }
  }
}

TEST_CASE("a model with no penalty is stationary") {
  for (const Loss loss : all_losses) {
    CAPTURE(to_string(loss));
    const Dataset data = noisy_data(4, 150, 10, 40, loss);
    check_reaches(data, {.loss = loss}, tolerance(1e-8), central_minimum(data, {.loss = loss}));
  }
}

TEST_CASE("the descent methods take the smooth losses") {
  const FitSettings settings{.loss = Loss::logistic, .l1 = 0.01, .l2 = 0.02};
  Dataset data;
  for (int seed = 0; seed < 20; ++seed) {
    CAPTURE(seed);
    data = noisy_data(seed, 80, 9, 30, Loss::logistic);
    for (const Method method :
         {Method::lbfgs, Method::proximal_gradient, Method::augmented_lagrangian}) {
      check_reaches(data, settings, tolerance(1e-5, method), central_minimum(data, settings));
    }
  }
  CHECK_THROWS_WITH_AS(
      static_cast<void>(fit(data, {.loss = Loss::hinge}, {.method = Method::lbfgs})),
      Contains("coordinate-descent"), InputError);
}

TEST_CASE("the units and the origin of the features do not matter") {
  for (const Loss loss : all_losses) {
    CAPTURE(to_string(loss));
    const Dataset plain = noisy_data(6, 120, 5, 100, loss);
    const Vector units{{1e-5, 1, 3e4, 0.02, 700}};
    const Matrix shifted = (Matrix(plain.X).array() + 2000).matrix() * units.asDiagonal();
    const Dataset awkward{.X = shifted.sparseView(), .labels = plain.labels};
    const double minimum = central_minimum(plain, {.loss = loss});
    const FitResult result = fit(awkward, {.loss = loss});
    CHECK(result.status == Status::optimal);
    CHECK(result.objective == Approx(minimum).epsilon(1e-6));
  }
}

TEST_CASE("repeated and empty features, and samples with none, are fitted") {
  Dataset data = noisy_data(7, 70, 6, 8, Loss::squared);
  const double minimum = central_minimum(data, {.l1 = 0.002});
  Matrix padded = Matrix::Zero(70, 14);
  padded.leftCols(6) = padded.rightCols(6) = data.X;
  data.X = padded.sparseView();
  check_reaches(data, {.l1 = 0.002}, tolerance(1e-9), minimum);
  check_reaches(data, {.l1 = 0.002, .blocks = 100}, tolerance(1e-5), minimum);
  check_reaches(data, {.l1 = 0.002, .blocks = 100, .split = Split::columns}, tolerance(1e-5),
                minimum);
}

TEST_CASE("the gap that is reported bounds the true error, wherever a fit stops") {
  for (const Loss loss : all_losses) {
    const Dataset data = noisy_data(8, 100, 30, 15, loss);
    for (const FitSettings settings : {FitSettings{loss, 0.002}, FitSettings{loss, 0, 0.001}}) {
      const double minimum = central_minimum(data, settings);
      for (const Method method : {Method::automatic, Method::admm}) {
        for (const int limit : {0, 1, 2, 6}) {
          const FitResult early = fit(data, settings, {.method = method, .max_iterations = limit});
          CHECK(early.objective - minimum <= early.residuals.gap * (1 + early.objective) + 1e-12);
          if (limit == 0) CHECK(early.status == Status::iteration_limit);
        }
      }
    }
  }
}

TEST_CASE("a deadline, a stop request and a callback each end a fit with a model") {
  const Dataset data = noisy_data(9, 100, 30, 15, Loss::logistic);
  const FitSettings settings{.loss = Loss::logistic, .l1 = 0.001};
  std::stop_source source;
  source.request_stop();
  for (const Method method : {Method::automatic, Method::admm, Method::interior_point}) {
    CAPTURE(to_string(method));
    const FitResult late = fit(data, settings, {.method = method, .time_limit = 0});
    CHECK(late.status == Status::time_limit);
    CHECK(late.objective == Approx(plain_objective(data, settings, late.model)));
    CHECK(fit(data, settings, {.method = method, .stop = source.get_token()}).status ==
          Status::cancelled);
    const auto once = [](const Iteration& iteration) { return iteration.number < 1; };
    CHECK(fit(data, settings, {.method = method, .on_iteration = once}).status ==
          Status::cancelled);
  }
}

TEST_CASE("a fit that starts from its own answer has nothing left to do") {
  for (const Loss loss : all_losses) {
    const Dataset data = noisy_data(10, 100, 20, 15, loss);
    const FitSettings settings{loss, 0.002, 0.01};
    const FitResult first = fit(data, settings, tolerance(1e-10));
    CHECK(fit(data, settings, {.start = first}).iterations <= 1);
    CHECK(fit(data, settings, {.method = Method::admm, .start = first}).iterations <= 1);
  }
}

TEST_CASE("a model has the same bits on one thread and on three") {
  const Dataset data = noisy_data(11, 33'000, 12, 3'000, Loss::logistic);
  for (const Split split : {Split::automatic, Split::rows, Split::columns}) {
    const FitSettings settings{.loss = Loss::logistic,
                               .l1 = 1e-4,
                               .blocks = split == Split::automatic ? 0 : 3,
                               .split = split};
    const FitResult alone = fit(data, settings, {.max_iterations = 6, .threads = 1});
    CHECK(alone.model.weights.norm() > 0);
    CHECK(alone.x == fit(data, settings, {.max_iterations = 6, .threads = 3}).x);
  }
}

TEST_CASE("a classifier takes any two labels, and predicts them") {
  const Dataset data{.X = Matrix{{-2.0}, {-1.5}, {0.5}, {3.0}}.sparseView(),
                     .labels = Vector{{7, 7, 2, 2}}};
  const LinearModel model = fit(data, {.loss = Loss::hinge, .l2 = 0.01}).model;
  CHECK(model.classes == std::vector<double>{2, 7});
  CHECK(model.weights[0] == Approx(-1).epsilon(1e-3));
  CHECK(predict(model, data.X) == data.labels);
  CHECK(scores(model, Matrix{{1.0, 99.0}}.sparseView())[0] == Approx(-1.5).epsilon(1e-3));
}

TEST_CASE("malformed data and settings are refused by name") {
  const Dataset good = noisy_data(12, 6, 2, 3, Loss::squared);
  const auto refused = [](const Dataset& data, const FitSettings& settings, const char* cause) {
    CHECK_THROWS_WITH_AS(static_cast<void>(fit(data, settings)), Contains(cause), InputError);
  };
  refused({}, {}, "no samples");
  refused({good.X, Vector::Zero(5)}, {}, "5 labels for 6 samples");
  refused({good.X, Vector::Constant(6, NAN)}, {}, "labels[0] is nan");
  refused({good.X * infinity, good.labels}, {}, "X(");
  refused(good, {.l1 = -1}, "l1 is -1");
  refused(good, {.loss = Loss::huber, .huber_threshold = 0}, "Huber threshold");
  refused(good, {.loss = Loss::logistic}, "sample 3 has the label");
  refused({good.X, Vector::Constant(6, 4)}, {.loss = Loss::hinge}, "every label is 4");
  CHECK_THROWS_WITH_AS(static_cast<void>(fit(good, {.blocks = 2}, {.method = Method::newton})),
                       Contains("admm"), InputError);
}

}  // namespace
}  // namespace saddle::testing
