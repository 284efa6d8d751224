#include <doctest/doctest.h>

#include <Eigen/LU>
#include <cmath>

#include "saddle/error.hpp"
#include "saddle/solver.hpp"
#include "support/random.hpp"

namespace quadratic_test {

using namespace saddle;
using doctest::Approx;
using doctest::Contains;

SparseMatrix sparse(const Matrix& dense) { return dense.sparseView(); }

// min ½xᵀPx + qᵀx with 1.5·x₀ + x₁ ≥ 4 and x ≥ 0.
QuadraticProgram small_program() {
  return {.P = sparse(Matrix{{8, 2}, {2, 10}}),
          .q = Vector{{1.5, -2}},
          .A = sparse(Matrix{{1.5, 1}}),
          .l = Vector{{4}},
          .lb = Vector::Zero(2)};
}

TEST_CASE("planted optima are found, with and without presolve") {
  for (int seed = 0; seed < 300; ++seed) {
    testing::Random random(seed);
    const Index n = 1 + random.below(60);
    const Index m = random.below(60);
    const auto planted = testing::planted_program(random, n, m, seed % 3 * random.below(n));
    const Result result = solve(planted.problem, {.presolve = seed % 2 == 0});
    INFO("seed ", seed);
    REQUIRE(result.status == Status::optimal);
    CHECK(result.objective == Approx(planted.objective).epsilon(1e-6));
  }
}

TEST_CASE("the answer and its multipliers match a dense solve on the active set") {
  const Vector expected =
      Matrix{{8, 2, 1.5}, {2, 10, 1}, {1.5, 1, 0}}.partialPivLu().solve(Vector{{-1.5, 2, 4}});
  const Result result = solve(small_program());
  REQUIRE(result.status == Status::optimal);
  CHECK((result.x - expected.head(2)).norm() < 1e-6);
  CHECK(result.y[0] == Approx(expected[2]).epsilon(1e-6));
  CHECK(result.y[0] < 0);
}

TEST_CASE("a maximization has the multipliers of minimizing the negative") {
  const Result result = solve(
      QuadraticProgram{.q = Vector{{3}}, .r = 2, .ub = Vector{{5}}, .sense = Sense::maximize});
  CHECK(result.objective == Approx(17));
  CHECK(result.z[0] == Approx(3));
}

TEST_CASE("equalities alone take one factorization, repeated or not") {
  const QuadraticProgram qp{.P = sparse(Matrix{{2, 0, 0}, {0, 2, 0}, {0, 0, 0}}),
                            .A = sparse(Matrix{{1, 1, 0}, {1, 1, 0}, {2, 2, 0}}),
                            .l = Vector{{2, 2, 4}},
                            .u = Vector{{2, 2, 4}}};
  const Result result = solve(qp, {.presolve = false});
  CHECK(result.status == Status::optimal);
  CHECK(result.objective == Approx(2));
  CHECK(result.statistics.factorizations == 1);
}

TEST_CASE("unsolvable equalities are infeasible or unbounded") {
  for (const bool presolve : {false, true}) {
    QuadraticProgram qp{.P = sparse(Matrix{{2, 0, 0}, {0, 2, 0}, {0, 0, 0}}),
                        .q = Vector{{0, 0, 0.5}},
                        .A = sparse(Matrix{{1, 3, 0}, {2, 6, 0}}),
                        .l = Vector{{2, 4}},
                        .u = Vector{{2, 4}}};
    const Result unbounded = solve(qp, {.presolve = presolve});
    REQUIRE(unbounded.status == Status::unbounded);
    CHECK((unbounded.x - Vector{{0, 0, -1}}).norm() < 1e-8);

    qp.l[1] = qp.u[1] = 4.5;
    const Result infeasible = solve(qp, {.presolve = presolve});
    REQUIRE(infeasible.status == Status::infeasible);
    CHECK((infeasible.y - Vector{{1, -0.5}}).norm() < 1e-8);
  }
}

TEST_CASE("planted contradictions and rays are proved") {
  for (int seed = 0; seed < 100; ++seed) {
    testing::Random random(seed);
    QuadraticProgram qp = testing::planted_program(random, 25, 15, seed % 2 * 5).problem;
    const Options options{.presolve = seed % 4 < 2};
    INFO("seed ", seed);

    // A new row asks more of a combination of the rows than their upper bounds allow.
    QuadraticProgram contradiction = qp;
    const Vector weights = qp.u.array().isFinite().select(random.vector(15, 0.1, 1), 0);
    Matrix A(16, 25);
    A << Matrix(qp.A), weights.transpose() * qp.A;
    contradiction.A = sparse(A);
    contradiction.l = (Vector(16) << qp.l, weights.dot(qp.u.cwiseMin(1e9)) + 0.01).finished();
    contradiction.u = (Vector(16) << qp.u, infinity).finished();
    CHECK(solve(contradiction, options).status == Status::infeasible);

    // Two new variables with opposite columns can grow together, and are paid to.
    const Vector column = random.vector(15);
    A.resize(15, 27);
    A << Matrix(qp.A), column, -2 * column;
    qp.A = sparse(A);
    qp.P.conservativeResize(27, 27);
    qp.q = (Vector(27) << qp.q, 1, -2.1).finished();
    qp.lb = (Vector(27) << qp.lb, 0, -1).finished();
    qp.ub = (Vector(27) << qp.ub, infinity, infinity).finished();
    CHECK(solve(qp, options).status == Status::unbounded);
  }
}

TEST_CASE("a solution that is merely huge is not taken for a proof") {
  // Each variable is a thousand times the one before.
  const QuadraticProgram chain{
      .q = Vector{{0, 0, 0, 1}},
      .A = sparse(Matrix{{1, 0, 0, 0}, {-1e3, 1, 0, 0}, {0, -1e3, 1, 0}, {0, 0, -1e3, 1}}),
      .l = Vector{{7, 0, 0, 0}}};
  const QuadraticProgram flat{.P = sparse(Matrix{{1e-10}}), .q = Vector{{-3}}};
  for (const bool presolve : {false, true}) {
    CHECK(solve(chain, {.presolve = presolve}).objective == Approx(7e9));
    CHECK(solve(flat, {.presolve = presolve}).objective == Approx(-4.5e10));
  }
}

TEST_CASE("empty problems and empty parts are ordinary") {
  for (const bool presolve : {false, true}) {
    const Options options{.presolve = presolve};
    const Result nothing = solve(QuadraticProgram{.r = 4}, options);
    CHECK(nothing.status == Status::optimal);
    CHECK(nothing.objective == 4);

    QuadraticProgram rows_only{.A = SparseMatrix(2, 0), .l = Vector{{-1, 0}}, .u = Vector{{3, 0}}};
    CHECK(solve(rows_only, options).status == Status::optimal);
    rows_only.l[0] = 2;
    CHECK(solve(rows_only, options).status == Status::infeasible);

    const Result fixed = solve(
        QuadraticProgram{.q = Vector{{2, 0}}, .lb = Vector{{3, -1e30}}, .ub = Vector{{3, 1e20}}},
        options);
    CHECK(fixed.status == Status::optimal);
    CHECK(fixed.x[0] == 3);
    CHECK(fixed.z[0] == -2);
  }
}

TEST_CASE("storage does not change the answer") {
  const QuadraticProgram clean = small_program();
  const Vector expected = solve(clean).x;

  QuadraticProgram qp = clean;
  qp.P.uncompress();
  qp.A.reserve(Eigen::VectorXi::Constant(2, 4));
  CHECK(solve(qp).x == expected);

  qp = clean;
  std::swap(qp.P.innerIndexPtr()[0], qp.P.innerIndexPtr()[1]);
  std::swap(qp.P.valuePtr()[0], qp.P.valuePtr()[1]);
  CHECK(solve(qp).x == expected);

  qp.P = clean.P.triangularView<Eigen::Lower>();
  qp.P_storage = Storage::lower;
  CHECK(solve(qp).x == expected);
}

TEST_CASE("malformed input is refused by name") {
  QuadraticProgram qp = small_program();
  Options options;
  const char* expected = nullptr;
  SUBCASE("size") { qp.lb = Vector::Zero(3), expected = "lb has 3 entries"; }
  SUBCASE("shape") { qp.A = SparseMatrix(1, 5), expected = "A is 1 by 5"; }
  SUBCASE("NaN in a matrix") { qp.A.coeffRef(0, 1) = NAN, expected = "A(0, 1) is nan"; }
  SUBCASE("NaN in a bound") { qp.l[0] = NAN, expected = "l[0] is nan"; }
  SUBCASE("infinite cost") { qp.q[1] = infinity, expected = "q[1] is inf"; }
  SUBCASE("asymmetry") { qp.P.coeffRef(0, 1) = 3, expected = "P(1, 0) is 2"; }
  SUBCASE("wrong triangle") { qp.P_storage = Storage::upper, expected = "upper triangle"; }
  SUBCASE("tolerance") { options.abs_tol = -1, expected = "abs_tol is -1"; }
  SUBCASE("start") { options.start.x = Vector::Zero(5), expected = "start.x has 5"; }
  SUBCASE("method") { options.method = Method::dfp, expected = "these can: interior-point"; }
  CHECK_THROWS_WITH_AS((void)solve(qp, options), Contains(expected), InputError);
}

TEST_CASE("crossed bounds are infeasible, by name") {
  QuadraticProgram qp = small_program();
  qp.ub = Vector{{9, -1}};
  qp.names.variables = {"wheat", "barley"};
  const Result result = solve(qp);
  CHECK(result.status == Status::infeasible);
  CHECK(result.message.find("'barley'") != std::string::npos);
}

TEST_CASE("an indefinite P is nonconvex, even with a positive diagonal") {
  QuadraticProgram qp = small_program();
  qp.P = sparse(Matrix{{4, 6.01}, {6.01, 9}});
  CHECK(solve(qp).status == Status::nonconvex);
  qp.P = sparse(Matrix{{4, 6}, {6, 9}});
  CHECK(solve(qp).status == Status::optimal);
  qp.sense = Sense::maximize;
  CHECK(solve(qp).status == Status::nonconvex);

  // The origin is stationary here, and no minimum.
  CHECK(solve(QuadraticProgram{.P = sparse(Matrix{{-2}})}).status == Status::nonconvex);
}

TEST_CASE("each limit ends the solve with its own status and a point within the bounds") {
  testing::Random random(7);
  const QuadraticProgram qp = testing::planted_program(random, 80, 50, 30).problem;
  const std::stop_source stopped;
  stopped.request_stop();
  const std::pair<Options, Status> cases[] = {
      {{.max_iterations = 2}, Status::iteration_limit},
      {{.time_limit = 0}, Status::time_limit},
      {{.method = Method::interior_point, .memory_limit = 100}, Status::out_of_memory},
      {{.stop = stopped.get_token()}, Status::cancelled},
      {{.on_iteration = [](const Iteration& at) { return at.number < 3; }}, Status::cancelled}};
  for (const auto& [options, status] : cases) {
    const Result result = solve(qp, options);
    CHECK(result.status == status);
    CHECK((result.x.array() >= qp.lb.array() && result.x.array() <= qp.ub.array()).all());
    CHECK(result.objective == Approx(result.x.dot(qp.P * result.x / 2 + qp.q) + qp.r));
    CHECK(std::isfinite(result.residuals.dual));
  }
}

TEST_CASE("every factorization gives the planted optimum") {
  testing::Random random(8);
  const auto planted = testing::planted_program(random, 120, 70, 0);
  for (const auto factorizer : {Factorizer::scalar, Factorizer::supernodal,
                                Factorizer::cholmod_simplicial, Factorizer::cholmod_supernodal}) {
    const Result result = solve(planted.problem, {.factorization = {.factorizer = factorizer}});
    CHECK(result.choices.factorization.factorizer == factorizer);
    CHECK(result.status == Status::optimal);
    CHECK(result.objective == Approx(planted.objective).epsilon(1e-6));
  }
}

TEST_CASE("the thread count does not change a bit") {
  testing::Random random(9);
  const QuadraticProgram qp = testing::planted_program(random, 1500, 700, 300).problem;
  const Result alone = solve(qp, {.threads = 1});
  const Result together = solve(qp, {.threads = 3});
  CHECK(alone.status == Status::optimal);
  CHECK(alone.x == together.x);
  CHECK(alone.y == together.y);
}

}  // namespace quadratic_test
