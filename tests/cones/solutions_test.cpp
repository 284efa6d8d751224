#include <doctest/doctest.h>

#include <cmath>

#include "cones/planted.hpp"
#include "saddle/solver.hpp"

namespace saddle::testing {
namespace {

using doctest::Approx;

void check_planted(const PlantedCones& planted, const Options& options = {}) {
  const Result result = solve(planted.problem, options);
  REQUIRE(result.status == Status::optimal);
  CHECK(result.objective == Approx(planted.objective).epsilon(1e-5));
  const ConeProgram& p = planted.problem;
  Vector gradient = p.q + result.z + p.A.transpose() * result.y - p.G.transpose() * result.w;
  if (p.P.size() > 0) gradient += p.P * result.x;
  CHECK(gradient.norm() < 1e-5 * (1 + result.w.norm() + result.y.norm()));
}

TEST_CASE("planted optima are found with every cone, in any order, on sparse and dense rows") {
  for (int seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    check_planted(
        plant_cones(random, 40, seed % 2 == 0 ? 0 : 15, seed % 3 == 0 ? 30 : 3, every_cone()));
  }
}

TEST_CASE("planted optima are found with each kind of cone alone") {
  Random random(7);
  for (const Cone& cone : every_cone()) {
    CAPTURE(static_cast<int>(cone.kind));
    check_planted(plant_cones(random, 30, 0, 3, std::vector<Cone>(8, cone)));
  }
}

TEST_CASE("cones on the variables themselves may share them with rows and bounds") {
  for (int seed = 0; seed < 12; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    PlantedProgram base = planted_program(random, 84, 12, 0);
    for (Index j = 4; j < 84; ++j) {  // all but a few bounds go, with their multipliers
      base.problem.q[j] += base.optimum.z[j];
      base.objective += base.optimum.z[j] * base.optimum.x[j];
      base.problem.lb[j] = -infinity;
      base.problem.ub[j] = infinity;
    }
    const SparseMatrix G = identity(84) * random.vector(84, 0.5, 2).asDiagonal();
    check_planted(plant_cones(
        random, base, G, {Cone::semidefinite(12), Cone::exponential(), Cone::second_order(3)}));
  }
}

// The least ⟨C, X⟩ over X ⪰ 0 of trace 1, and the greatest t with C − tI ⪰ 0, are C's least
// eigenvalue.
TEST_CASE(
    "a semidefinite block never enters the Newton system, as a variable or as an inequality") {
  constexpr Index order = 120;
  Matrix C = 2 * Matrix::Identity(order, order);
  C.diagonal(1).setConstant(-1);
  const double least = 2 - 2 * std::cos(M_PI / (order + 1));
  const SparseMatrix trace = pack_symmetric(Matrix::Identity(order, order)).sparseView();

  const Result variable = solve(ConeProgram{.q = pack_symmetric(C),
                                            .A = trace.transpose(),
                                            .l = values({1}),
                                            .u = values({1}),
                                            .G = identity(trace.rows()),
                                            .cones = {Cone::semidefinite(order)}});
  const Result inequality = solve(ConeProgram{.q = values({1}),
                                              .G = -trace,
                                              .h = pack_symmetric(C),
                                              .cones = {Cone::semidefinite(order)},
                                              .sense = Sense::maximize},
                                  {.chordal = false});
  for (const Result& result : {variable, inequality}) {
    CHECK(result.status == Status::optimal);
    CHECK(std::abs(result.objective - least) < 1e-6);
    CHECK(result.statistics.factor_nonzeros <= 1);
  }
}

TEST_CASE("a block diagonal semidefinite cone gives its multiplier in the caller's layout") {
  const Matrix C{{5, 0, 2, 0}, {0, 3, 0, 0}, {2, 0, 2, 0}, {0, 0, 0, 4}};  // least at (1, 0, −2, 0)
  const Result result = solve(ConeProgram{.q = values({-1}),
                                          .G = -pack_symmetric(Matrix::Identity(4, 4)).sparseView(),
                                          .h = pack_symmetric(C),
                                          .cones = {Cone::semidefinite(4)}});
  REQUIRE(result.status == Status::optimal);
  CHECK(result.x[0] == Approx(1));
  const Vector direction = values({1, 0, -2, 0});
  CHECK((unpack_symmetric(result.w) - direction * direction.transpose() / 5).norm() < 1e-3);
}

TEST_CASE("a large second-order cone adds only a few entries for each of its rows") {
  constexpr Index n = 5000;
  Random random(4);
  const Vector q = random.vector(n);
  SparseMatrix G(n + 1, n);
  for (Index j = 0; j < n; ++j) G.insert(j + 1, j) = 1;
  const Result result = solve(ConeProgram{
      .q = q, .G = G, .h = 3 * Vector::Unit(n + 1, 0), .cones = {Cone::second_order(n + 1)}});
  REQUIRE(result.status == Status::optimal);
  CHECK(result.objective == Approx(-3 * q.norm()));
  CHECK(result.statistics.factor_nonzeros < 10 * n);
}

TEST_CASE("a quadratic constraint's multiplier comes back as its own") {
  // Over ½(4x² + y²) ≤ 4, the greatest 2x + y is at (1, 2), where (2, 1) = ½·(4x, y).
  const Result result =
      solve(ConeProgram{.q = values({2, 1}),
                        .quadratic_constraints = {{.P = rows({{4, 0}, {0, 1}}), .u = 4},
                                                  {.q = values({1, 1}), .u = 9},
                                                  {.P = identity(2), .u = infinity}},
                        .sense = Sense::maximize});
  REQUIRE(result.status == Status::optimal);
  CHECK(result.objective == Approx(4));
  CHECK((result.x - values({1, 2})).norm() < 1e-5);
  CHECK((result.v - values({0.5, 0, 0})).norm() < 1e-5);
}

TEST_CASE("planted optima are found with singular quadratic constraints, active or not") {
  for (int seed = 0; seed < 40; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    PlantedCones planted =
        plant_cones(random, 24, seed % 2 == 0 ? 0 : 8, 2, {Cone::second_order(4)});
    const Vector& x = planted.optimum.x;
    for (int k = 0; k < 5; ++k) {
      QuadraticConstraint constraint{.P = random.semidefinite(24, 3 + 6 * k),
                                     .q = random.vector(24)};
      const Vector gradient = constraint.P * x + constraint.q;
      const double multiplier = k % 3 == 2 ? 0 : random.uniform(0.2, 2);
      constraint.u = (gradient + constraint.q).dot(x) / 2 + (multiplier == 0 ? 1 : 0);
      planted.problem.q -= multiplier * gradient;
      planted.objective -= multiplier * gradient.dot(x);
      planted.problem.quadratic_constraints.push_back(constraint);
    }
    const Result result = solve(planted.problem);
    CHECK(result.status == Status::optimal);
    CHECK(result.objective == Approx(planted.objective).epsilon(1e-5));
  }
}

TEST_CASE(
    "slack variables that carry an expression into a cone are restored with their equalities") {
  // (a, b, c) = (x, 1, t) in the exponential cone. The least t − 2x is at x = log 2.
  const Result result =
      solve(ConeProgram{.q = values({-1, 1, -1, 0, 0}),
                        .A = rows({{1, 0, -1, 0, 0}, {0, 0, 0, 2, 0}, {0, -3, 0, 0, 3}}),
                        .l = values({0, 2, 0}),
                        .u = values({0, 2, 0}),
                        .G = rows({{0, 0, 1, 0, 0}, {0, 0, 0, 1, 0}, {0, 0, 0, 0, 1}}),
                        .cones = {Cone::exponential()}});
  REQUIRE(result.status == Status::optimal);
  CHECK((result.x - values({M_LN2, 2, M_LN2, 1, 2})).norm() < 1e-3);
  CHECK((result.y - values({1, M_LN2 - 1, 1.0 / 3})).norm() < 1e-3);
}

TEST_CASE("polyhedral cones alone are a QP, and take its methods") {
  Random random(5);
  const PlantedCones planted =
      plant_cones(random, 20, 20, 3, {Cone::nonnegative(6), Cone::zero(2), Cone::second_order(1)});
  check_planted(planted);
  check_planted(planted, {.method = Method::admm, .abs_tol = 1e-7, .rel_tol = 1e-7});
}

TEST_CASE("the answer has the same bits on any number of threads") {
  Random random(6);
  std::vector<Cone> cones(700, Cone::exponential());
  cones.insert(cones.end(), 300, Cone::second_order(3));
  cones.push_back(Cone::semidefinite(105));
  const PlantedCones planted = plant_cones(random, 200, 0, 60, cones);
  const Result one = solve(planted.problem, {.threads = 1}),
               three = solve(planted.problem, {.threads = 3});
  CHECK(one.objective == Approx(planted.objective));
  CHECK(one.x == three.x);
  CHECK(one.w == three.w);
}

}  // namespace
}  // namespace saddle::testing
