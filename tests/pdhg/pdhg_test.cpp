#include <doctest/doctest.h>

#include "linalg/csc.hpp"
#include "pdhg/sliced_matrix.hpp"
#include "saddle/inspect.hpp"
#include "saddle/solver.hpp"
#include "support/random.hpp"

namespace saddle::testing {
namespace {

using doctest::Approx;

TEST_CASE("a sliced matrix multiplies as the matrix does, with long, short and empty lines") {
  using namespace internal::pdhg;
  using enum SlicedMatrix::Lines;
  Random random(1);
  for (const bool narrow : {false, true}) {
    Matrix dense = random.sparse(301, 2500, 1);
    dense.row(7) = random.vector(2500);
    dense.row(9).setZero();
    if (narrow) dense = dense.cast<float>().cast<double>();
    const SparseMatrix A = dense.sparseView();
    const auto product = [&](SlicedMatrix::Lines lines, const Vector& x) {
      Vector result(lines == rows ? A.rows() : A.cols());
      Vector sizes(result.size());
      const SlicedMatrix sliced(A, lines);
      sliced.multiply(x, result, 2);
      sliced.multiply<true>(x.cwiseAbs(), sizes, 2);
      const Matrix magnitudes = (lines == rows ? dense : Matrix(dense.transpose())).cwiseAbs();
      CHECK(sizes.isApprox(magnitudes * x.cwiseAbs(), 1e-13));
      return result;
    };
    const Vector x = random.vector(2500), y = random.vector(301);
    CHECK(product(rows, x).isApprox(dense * x, 1e-13));
    CHECK(product(columns, y).isApprox(dense.transpose() * y, 1e-13));
    CHECK(product(columns_in_place, y).isApprox(dense.transpose() * y, 1e-13));
  }
}

TEST_CASE("short of memory, PDHG makes no scaled copy, and badly scaled data costs it no more") {
  for (int seed = 0; seed < 10; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    auto [qp, objective] = [&] {
      const PlantedProgram planted = planted_program(random, 60, 40, seed % 2 * 30);
      return std::pair(planted.problem, planted.objective);
    }();
    const Vector units = (5 * random.vector(40)).array().exp();
    qp.A = units.asDiagonal() * qp.A;
    qp.l.array() *= units.array();
    qp.u.array() *= units.array();
    Options options{.method = Method::pdhg, .abs_tol = 1e-6, .rel_tol = 1e-6, .presolve = false};
    const Result roomy = solve(qp, options);
    options.memory_limit = 9 * internal::bytes_of(qp.A);
    const Result lean = solve(qp, options);
    REQUIRE(lean.status == Status::optimal);
    CHECK(lean.objective == Approx(objective).epsilon(1e-4));
    CHECK(lean.iterations < 2 * roomy.iterations);
  }
}

TEST_CASE("PDHG finds the planted optima of LPs and QPs, and factors nothing for an LP") {
  for (int seed = 0; seed < 120; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Index n = 1 + random.below(60), m = random.below(60);
    const PlantedProgram planted = planted_program(random, n, m, seed % 3 * random.below(n));
    const Result result = solve(
        planted.problem,
        {.method = Method::pdhg, .abs_tol = 1e-6, .rel_tol = 1e-6, .presolve = seed % 2 == 0});
    REQUIRE(result.status == Status::optimal);
    CHECK(result.objective == Approx(planted.objective).epsilon(1e-4));
    if (seed % 3 == 0) CHECK(result.statistics.factorizations == 0);
  }
}

TEST_CASE("PDHG proves a contradiction, a ray, and the contradiction when there are both") {
  const Matrix rows{{1, 2, -1, 0}, {2, 1, 1, 0}, {3, 3, 0, 0}, {1, 0, 1, -1}};
  QuadraticProgram lp{.q = Vector{{1, 1, 0, -1}},
                      .A = rows.sparseView(),
                      .l = Vector{{1, 1, 0, -infinity}},
                      .u = Vector{{5, 5, 1, 0}},
                      .lb = Vector::Zero(4)};
  const Options options{.method = Method::pdhg, .presolve = false};
  const Result both = solve(lp, options);
  CHECK(both.status == Status::infeasible);
  CHECK(proves_infeasibility(lp, both));
  lp.u[2] = 4;
  const Result ray = solve(lp, options);
  CHECK(ray.status == Status::unbounded);
  CHECK(is_improving_ray(lp, ray.x));
}

TEST_CASE("PDHG's weights settle, so that it finds a contradiction that is hidden among rows") {
  for (int seed = 0; seed < 40; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    Matrix rows(6, 9);
    for (auto row : rows.rowwise()) row = random.vector(9);
    const Vector weights = random.vector(5).cwiseAbs();
    rows.row(5) = -weights.transpose() * rows.topRows(5);
    Vector u = rows * Vector::Ones(9);
    u[5] -= 0.1;
    const QuadraticProgram lp{
        .q = random.vector(9).cwiseAbs(), .A = rows.sparseView(), .u = u, .lb = Vector::Zero(9)};
    const Result result =
        solve(lp, {.method = Method::pdhg, .max_iterations = 19'000, .presolve = false});
    REQUIRE(result.status == Status::infeasible);
    CHECK(proves_infeasibility(lp, result));
  }
}

TEST_CASE("variables that rest at a bound do not slow PDHG") {
  const auto iterations = [](Index columns) {
    Random random(5);
    Matrix cover(30, columns);
    Vector q(columns);
    for (Index j = 0; j < columns; ++j) {
      cover.col(j) = random.vector(30).cwiseAbs();
      q[j] = cover.col(j).sum() * (j < 60 ? 1 + 0.01 * static_cast<double>(random.below(10)) : 3);
    }
    const Result result =
        solve(QuadraticProgram{.q = q, .A = cover.sparseView(), .l = Vector::Ones(30), .lb = 0 * q},
              {.method = Method::pdhg, .abs_tol = 1e-6, .rel_tol = 1e-6, .presolve = false});
    REQUIRE(result.status == Status::optimal);
    return result.iterations;
  };
  CHECK(iterations(6000) < 3 * iterations(60));
}

TEST_CASE("PDHG has the same bits on any number of threads, and heeds its limit exactly") {
  Random random(2);
  QuadraticProgram qp = planted_program(random, 20'000, 15'000, 0).problem;
  qp.P = random.semidefinite(400, 100);
  qp.P.conservativeResize(20'000, 20'000);
  const auto run = [&](int threads) {
    return solve(
        qp, {.method = Method::pdhg, .max_iterations = 57, .threads = threads, .presolve = false});
  };
  const Result one = run(1), three = run(3);
  CHECK(one.status == Status::iteration_limit);
  CHECK(one.iterations == 57);
  CHECK(one.x == three.x);
  CHECK(one.y == three.y);
}

TEST_CASE("PDHG gains from a warm start") {
  Random random(3);
  const QuadraticProgram lp = planted_program(random, 200, 150, 0).problem;
  Solver solver(lp, {.method = Method::pdhg});
  const Result cold = solver.solve();
  solver.update({.q = 1.0001 * lp.q});
  const Result warm = solver.solve();
  CHECK(warm.status == Status::optimal);
  CHECK(2 * warm.iterations < cold.iterations);
}

TEST_CASE("the default turns to PDHG when the factor does not fit, at the caller's tolerance") {
  Random random(4);
  const PlantedProgram planted = planted_program(random, 80, 50, 0);
  std::string log;
  Solver solver(planted.problem,
                {.memory_limit = 100, .log = [&](std::string_view line) { log += line; }});
  for (int round = 0; round < 2; ++round) {
    const Result result = solver.solve();
    CHECK(result.status == Status::optimal);
    CHECK(result.choices.method == Method::pdhg);
    CHECK(result.choices.abs_tol == 1e-7);
    CHECK(result.objective == Approx(planted.objective).epsilon(1e-6));
  }
  CHECK(log.find("would not fit") != std::string::npos);
  CHECK(solve(planted.problem, {.method = Method::interior_point, .memory_limit = 100}).status ==
        Status::out_of_memory);
}

}  // namespace
}  // namespace saddle::testing
