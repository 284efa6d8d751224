// Ordinary models whose numbers are very large or very small, against their closed forms.
#include <doctest/doctest.h>

#include <saddle/saddle.hpp>

#include "cones/planted.hpp"

namespace saddle::testing {
namespace extreme {

void check_optimum(const auto& problem, double objective, const Options& options = {}) {
  const Result result = solve(problem, options);
  INFO(result.message);
  REQUIRE(result.status == Status::optimal);
  CHECK(result.objective / objective == doctest::Approx(1).epsilon(1e-5));
}

// Optimizes t, where cone rows (t, x) relate it to an x that a row of two entries keeps from
// `limit`.
ConeProgram epigraph(const Cone& cone, const SparseMatrix& G, const Vector& h, double limit,
                     bool from_below, Sense sense) {
  SparseMatrix wide = G;
  wide.conservativeResize(G.rows(), 3);
  return {.q = values({1, 0, 0}),
          .A = rows({{0, 1, from_below ? -1.0 : 1.0}, {0, from_below ? 2.0 : -2.0, 1}}),
          .l = values({limit, from_below ? 0 : -4 * limit}),
          .u = values({limit, infinity}),
          .lb = values({-infinity, -infinity, 0}),
          .G = wide,
          .h = h,
          .cones = {cone},
          .sense = sense};
}

TEST_CASE("squares, reciprocals, logarithms and powers of large numbers are solved") {
  using enum Sense;
  for (double big = 10; big < 2e12; big *= 10) {
    for (const bool presolve : {true, false}) {
      CAPTURE(big);
      CAPTURE(presolve);
      const Options options{.presolve = presolve};
      const Cone soc = Cone::second_order(3), exp = Cone::exponential(), power = Cone::power(0.25);
      const double root = std::sqrt(big), log = std::log(big);
      check_optimum(
          epigraph(soc, rows({{1, 0}, {-1, 0}, {0, 2}}), values({1, 1, 0}), root, true, minimize),
          big, options);
      check_optimum(
          epigraph(soc, rows({{0, 1}, {0, 1}, {2, 0}}), values({1, -1, 0}), big, false, maximize),
          root, options);
      check_optimum(
          epigraph(soc, rows({{1, 1}, {1, -1}, {0, 0}}), values({0, 0, 2}), big, false, minimize),
          1 / big, options);
      check_optimum(
          epigraph(exp, rows({{0, 1}, {0, 0}, {1, 0}}), values({0, 1, 0}), log, true, minimize),
          big, options);
      check_optimum(
          epigraph(exp, rows({{1, 0}, {0, 0}, {0, 1}}), values({0, 1, 0}), big, false, maximize),
          log, options);
      check_optimum(epigraph(power, rows({{1, 0}, {0, 0}, {0, 1}}), values({0, 1, 0}),
                             std::sqrt(root), true, minimize),
                    big, options);
      check_optimum(
          epigraph(power, rows({{0, 1}, {0, 0}, {1, 0}}), values({0, 1, 0}), big, false, maximize),
          std::sqrt(root), options);
    }
  }
}

QuadraticProgram least_variance(const Matrix& covariance) {
  const Index n = covariance.rows();
  return {.P = (2 * covariance).sparseView(0, 0),
          .A = Matrix::Ones(1, n).sparseView(),
          .l = values({1}),
          .u = values({1}),
          .lb = Vector::Zero(n)};
}

TEST_CASE("a least variance is found in any unit, and beside one large variance") {
  for (const Method method : {Method::interior_point, Method::admm, Method::augmented_lagrangian}) {
    for (const double unit : {1e-14, 1e-8, 1e8}) {
      for (const double largest : {1.0, 1e6}) {
        Vector variance = unit * Vector::LinSpaced(20, 0.1, 1).cwiseAbs2();
        variance[19] *= largest;
        INFO(std::string(to_string(method)), ", ", unit, ", ", largest);
        check_optimum(least_variance(variance.asDiagonal()), 1 / variance.cwiseInverse().sum(),
                      {.method = method});
      }
    }
  }
}

TEST_CASE("a cost of 1e-8 is not zero") {
  for (const Method method : {Method::interior_point, Method::admm, Method::augmented_lagrangian}) {
    for (const bool presolve : {true, false}) {
      const QuadraticProgram qp{.q = values({3, -1e-8, 0}),
                                .A = rows({{1, 2, -3}, {0, 1, -4}}),
                                .u = values({5, 7}),
                                .lb = Vector::Zero(3)};
      INFO(std::string(to_string(method)));
      CHECK(solve(qp, {.method = method, .presolve = presolve}).status == Status::unbounded);
    }
  }
}

// The state doubles, and the input is too weak to hold it, so it always pushes as hard as it can.
TEST_CASE("an unstable plant has a huge optimum, and is not infeasible") {
  for (const Index steps : {10, 20, 30, 40}) {
    Matrix A = Matrix::Zero(steps, 2 * steps);
    A.diagonal().setOnes();
    A.diagonal(-1).setConstant(-2);
    A.diagonal(steps).setConstant(-1);
    Vector b = Vector::Zero(steps), weights = Vector::Zero(2 * steps),
           limits = Vector::Constant(2 * steps, infinity);
    b[0] = 6;
    weights.head(steps).setConstant(2);
    limits.tail(steps).setOnes();
    double objective = 0;
    for (double k = 0, state = 3; k < steps; ++k) objective += std::pow(state = 2 * state - 1, 2);
    CAPTURE(steps);
    const QuadraticProgram qp{.P = Matrix(weights.asDiagonal()).sparseView(),
                              .A = A.sparseView(),
                              .l = b,
                              .u = b,
                              .lb = -limits,
                              .ub = limits};
    check_optimum(qp, objective);
  }
}

TEST_CASE("a covariance that rounding has made indefinite is solved, and the message says so") {
  for (const double scale : {1e5, 1e6}) {
    Random random(4);
    const Matrix loadings = 0.02 * random.dense(30, 3).cwiseAbs();
    const Matrix exact = loadings * loadings.transpose();
    const Result result = solve(least_variance((scale * exact).array().round() / scale));
    REQUIRE(result.status == Status::optimal);
    CHECK(result.message.find("rounding") != std::string::npos);
    CHECK(std::abs(result.objective - solve(least_variance(exact)).objective) < 1 / scale);
  }
  const Result zero_diagonal = solve(QuadraticProgram{
      .P = rows({{4, 8e-9}, {8e-9, 0}}), .q = values({-4, 1}), .lb = values({0, 0})});
  CHECK(zero_diagonal.objective == doctest::Approx(-2));
}

TEST_CASE("a P that is really indefinite is nonconvex in any unit") {
  for (const double unit : {1e-9, 1e-6, 1e-5, 1.0, 1e6}) {
    for (const Matrix& P : {Matrix{{1, 2}, {2, 1}}, Matrix{{5, 0}, {0, -1}}, Matrix{{0, 1}, {1, 3}},
                            Matrix{{1, 1.01 * M_SQRT2}, {1.01 * M_SQRT2, 2}}}) {
      CHECK(solve(least_variance(unit * P)).status == Status::nonconvex);
    }
  }
  CHECK(solve(least_variance(Matrix{{100, 101}, {101, 100}})).status == Status::nonconvex);
}

TEST_CASE("small labels are fitted as well as large ones") {
  Random random(6);
  const SparseMatrix X = random.dense(60, 2).sparseView();
  const Vector weights = values({4e-5, -7e-5});
  for (const Method method : {Method::automatic, Method::admm, Method::interior_point}) {
    const FitResult result = fit({.X = X, .labels = X * weights}, {.l2 = 1e-9}, {.method = method});
    CHECK(result.status == Status::optimal);
    CHECK((result.model.weights - weights).norm() < 0.05 * weights.norm());
  }
}

TEST_CASE("a nonlinear objective in a tiny unit is minimized") {
  for (const Method method :
       {Method::automatic, Method::lbfgs, Method::interior_point, Method::augmented_lagrangian}) {
    const NonlinearProgram problem{
        .variables = 2,
        .objective =
            [](ConstVectorView x) { return 1e-9 * (std::cosh(x[0] - 2) + std::cosh(x[1] + 1)); },
        .gradient =
            [](ConstVectorView x, VectorView g) {
              g << 1e-9 * std::sinh(x[0] - 2), 1e-9 * std::sinh(x[1] + 1);
            }};
    const Result result = solve(problem, {.method = method});
    INFO(std::string(to_string(method)));
    CHECK(result.status == Status::optimal);
    CHECK((result.x - values({2, -1})).norm() < 1e-4);
  }
}

}  // namespace extreme
}  // namespace saddle::testing
