#include "saddle/svm.hpp"

#include <doctest/doctest.h>

#include "fit/examples.hpp"
#include "saddle/quadratic_program.hpp"
#include "saddle/solver.hpp"

namespace saddle::testing {
namespace {

using doctest::Approx;

constexpr std::array all_forms{SvmForm::minimum_norm, SvmForm::maximum_margin, SvmForm::dual};

/// The least distance between convex combinations of the two classes.
double hull_distance(const Dataset& data) {
  const Index m = data.labels.size();
  const Matrix signed_samples = data.labels.asDiagonal() * Matrix(data.X);
  Matrix sums(2, m);
  sums << (1 + data.labels.transpose().array()) / 2, (1 - data.labels.transpose().array()) / 2;
  const Matrix gram = signed_samples.lazyProduct(signed_samples.transpose());
  const Result nearest = solve(QuadraticProgram{.P = gram.sparseView(),
                                                .A = sums.sparseView(),
                                                .l = Vector::Ones(2),
                                                .u = Vector::Ones(2),
                                                .lb = Vector::Zero(m)},
                               tolerance(1e-11));
  REQUIRE(nearest.status == Status::optimal);
  return std::sqrt(2 * nearest.objective);
}

TEST_CASE("the widest margin between a point and a segment is found in any units") {
  for (const double unit : {1.0, 1e-4, 1e5}) {
    const Matrix points = unit * Matrix{{1, 3}, {5, 7}, {4, 2}, {0, 9}, {9, 1}};
    const Dataset data{.X = points.sparseView(), .labels = Vector{{8, 8, 3, 8, 3}}};
    for (const SvmForm form : all_forms) {
      const SvmResult result = hard_margin_svm(data, form);
      REQUIRE(result.status == Status::optimal);
      CHECK(result.margin / unit == Approx(std::sqrt(2.0)));
      CHECK((unit * result.model.weights - Vector{{-0.5, 0.5}}).norm() < 1e-5);
      CHECK(result.model.intercept == Approx(0));
      CHECK(result.support_vectors == std::vector<Index>{0, 1, 2});
      CHECK(predict(result.model, data.X) == data.labels);
    }
  }
}

TEST_CASE("the three forms agree, and the margin is half the distance between the hulls") {
  const Dataset data = read_dataset("data/parts.svm");
  const SvmResult first = hard_margin_svm(data);
  for (const SvmForm form : all_forms) {
    const SvmResult result = hard_margin_svm(data, form);
    REQUIRE(result.status == Status::optimal);
    CHECK((result.x - first.x).norm() < 1e-5);
    CHECK(result.support_vectors == first.support_vectors);
    CHECK(result.margin == Approx(hull_distance(data) / 2).epsilon(1e-6));
    CHECK((data.X.transpose() * result.y.cwiseProduct(data.labels) - result.model.weights).norm() <
          1e-5);
  }

  const SparseMatrix kernel = data.X * SparseMatrix(data.X.transpose());
  const SvmResult by_kernel = hard_margin_svm(Matrix(kernel), data.labels);
  REQUIRE(by_kernel.status == Status::optimal);
  CHECK(by_kernel.margin == Approx(first.margin));
  CHECK((scores(by_kernel.model, kernel) - scores(first.model, data.X)).norm() < 1e-4);
}

TEST_CASE("classes that overlap are infeasible, with a point in both hulls") {
  const Dataset crossed{.X = Matrix{{0, 0}, {4, 2}, {1, 3}, {3, -1}}.sparseView(),
                        .labels = Vector{{1, 1, -1, -1}}};
  for (const SvmForm form : all_forms) {
    CAPTURE(static_cast<int>(form));
    CHECK((hard_margin_svm(crossed, form).common_point - Vector{{2, 1}}).norm() < 1e-6);

    const Dataset data = noisy_data(30, 200, 6, 100, Loss::hinge);
    const SvmResult result = hard_margin_svm(data, form);
    REQUIRE(result.status == Status::infeasible);
    CHECK(result.y.minCoeff() >= 0);
    for (const double sign : {1, -1}) {
      const Vector weights = (data.labels.array() == sign).select(result.y, 0);
      CHECK(weights.sum() == Approx(1));
      CHECK((data.X.transpose() * weights - result.common_point).norm() < 1e-7);
    }
  }
}

TEST_CASE("a quadratic kernel separates exclusive or, which a linear one cannot") {
  const Matrix corners{{1, 1}, {-1, -1}, {1, -1}, {-1, 1}};
  const Vector labels{{1, 1, -1, -1}};
  const Matrix linear = corners.lazyProduct(corners.transpose());
  CHECK(hard_margin_svm(linear, labels).status == Status::infeasible);
  const SvmResult result = hard_margin_svm((1 + linear.array()).square(), labels);
  REQUIRE(result.status == Status::optimal);
  CHECK((result.y.array() - 0.125).abs().maxCoeff() < 1e-6);
  CHECK(result.margin == Approx(std::sqrt(2.0)));
  CHECK(hard_margin_svm(-linear, labels).status == Status::nonconvex);
}

}  // namespace
}  // namespace saddle::testing
