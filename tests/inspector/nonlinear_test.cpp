#include <doctest/doctest.h>

#include <cmath>

#include "saddle/error.hpp"
#include "saddle/inspect.hpp"
#include "saddle/nonlinear_program.hpp"

namespace saddle::testing {
namespace {

using doctest::Approx;

/// ½xᵀPx + qᵀx in the plane.
struct Quadric {
  Matrix P = Matrix::Zero(2, 2);
  Vector q = Vector::Zero(2);

  double operator()(ConstVectorView x) const { return x.dot(P * x) / 2 + q.dot(x); }
};

/// With exact derivatives.
NonlinearProgram planar(const Quadric& f, const std::vector<Quadric>& rows, Vector l, Vector u) {
  NonlinearProgram problem{.variables = 2, .objective = f, .l = std::move(l), .u = std::move(u)};
  problem.gradient = [f](ConstVectorView x, VectorView g) { g = f.P * x + f.q; };
  problem.constraints = [rows](ConstVectorView x, VectorView c) {
    for (Index i = 0; i < c.size(); ++i) c[i] = rows[i](x);
  };
  problem.jacobian = [rows](ConstVectorView x, VectorView J) {
    for (Index i = 0; i < J.size() / 2; ++i) J.segment(2 * i, 2) = rows[i].P * x + rows[i].q;
  };
  problem.hessian = [f, rows](ConstVectorView, double sigma, ConstVectorView y, VectorView h) {
    Matrix H = sigma * f.P;
    for (Index i = 0; i < y.size(); ++i) H += y[i] * rows[i].P;
    h << H(0, 0), H(1, 0), H(1, 1);
  };
  return problem;
}

Vector one(double value) { return Vector::Constant(1, value); }

const Quadric squared_radius{.P = 2 * Matrix::Identity(2, 2)};
const Quadric product{.P = Matrix{{0, 1}, {1, 0}}};
const Point origin{.x = Vector::Zero(2)};

TEST_CASE("min x2 with x1^2 + x2 >= 0: the origin is a KKT point and not a minimum") {
  const Inspection found =
      inspect(planar({.q = Vector{{0, 1}}}, {{Matrix{{2, 0}, {0, 0}}, Vector{{0, 1}}}}, one(0), {}),
              origin);
  CHECK(found.kkt == Verdict::holds);
  CHECK(found.y[0] == Approx(-1));
  CHECK(found.licq == Verdict::holds);
  CHECK(found.slater == Verdict::holds);
  CHECK(found.second_order_necessary == Verdict::fails);
  CHECK(found.kind == PointKind::saddle);
  CHECK(std::abs(found.direction[0]) == Approx(1));
}

TEST_CASE("x1 x2 on the unit circle has two strict minima and two strict maxima") {
  const NonlinearProgram exact = planar(product, {squared_radius}, one(1), one(1));
  NonlinearProgram maximized = exact;
  maximized.sense = Sense::maximize;
  const NonlinearProgram differenced{.variables = 2,
                                     .objective = exact.objective,
                                     .constraints = exact.constraints,
                                     .l = exact.l,
                                     .u = exact.u};
  for (const NonlinearProgram& problem : {exact, maximized, differenced}) {
    for (const double a : {1, -1}) {
      for (const double b : {1, -1}) {
        const Inspection found = inspect(problem, {.x = Vector{{a, b}} / std::sqrt(2.0)});
        CHECK(found.kind == (a == b ? PointKind::strict_maximum : PointKind::strict_minimum));
        CHECK(found.objective == Approx(a * b / 2));
        CHECK(found.y[0] == Approx(problem.sense == Sense::minimize ? -a * b / 2 : a * b / 2));
      }
    }
  }
  CHECK(inspect(exact, {.x = Vector{{0.6, 0.8}}}).kind == PointKind::not_stationary);
  CHECK(inspect(exact, {.x = Vector{{0.6, 0.9}}}).kind == PointKind::infeasible);
}

TEST_CASE("min x1 on a half disc has multipliers of size 0 and 1/2 at the origin") {
  const Inspection found = inspect(
      planar({.q = Vector{{1, 0}}}, {{.q = Vector{{0, 1}}}, {squared_radius.P, Vector{{-2, 0}}}},
             Vector{{0, -infinity}}, Vector{{infinity, 0}}),
      origin);
  CHECK(found.multipliers_estimated);
  CHECK(found.y[0] == Approx(0));
  CHECK(found.y[1] == Approx(0.5));
  REQUIRE(found.active.size() == 2);
  CHECK(found.active[0].side == BoundSide::lower);
  CHECK(found.active[1].side == BoundSide::upper);
  CHECK(found.strict_complementarity == Verdict::fails);
  CHECK(found.slater == Verdict::holds);
  CHECK(found.kind == PointKind::strict_minimum);
}

TEST_CASE("the nearest points on xy = 3, and the top of a disc, are strict optima") {
  for (const double root : {std::sqrt(3.0), -std::sqrt(3.0)}) {
    const Inspection found =
        inspect(planar(squared_radius, {product}, one(3), one(3)), {.x = Vector{{root, root}}});
    CHECK(found.kind == PointKind::strict_minimum);
    CHECK(found.y[0] == Approx(-2));
  }
  NonlinearProgram disc = planar({.q = Vector{{3, 4}}}, {squared_radius}, {}, one(25));
  disc.sense = Sense::maximize;
  const Inspection top = inspect(disc, {.x = Vector{{3, 4}}});
  CHECK(top.kind == PointKind::strict_maximum);
  CHECK(top.objective == Approx(25));
  CHECK(top.y[0] == Approx(0.5));
}

TEST_CASE("where two discs touch, the only feasible point has no multipliers and stays undecided") {
  const Inspection found =
      inspect(planar({.q = Vector{{0, 1}}},
                     {{squared_radius.P, Vector{{-2, 0}}}, {squared_radius.P, Vector{{2, 0}}}}, {},
                     Vector::Zero(2)),
              origin);
  CHECK(found.kkt == Verdict::fails);
  CHECK(found.licq == Verdict::fails);
  CHECK(found.slater != Verdict::holds);
  CHECK(found.kind == PointKind::undecided);
}

TEST_CASE("a gradient that vanishes on its constraint is not taken for an independent one") {
  const NonlinearProgram problem = planar({.q = Vector{{1, 0}}}, {squared_radius}, {}, one(0));
  CHECK(inspect(problem, origin).licq == Verdict::fails);
  CHECK(inspect(problem, {.x = Vector{{-1e-5, 0}}}).licq == Verdict::undecided);
}

TEST_CASE("near an inflection, or on a flat minimum, nothing is claimed") {
  for (const int power : {3, 4}) {
    const NonlinearProgram problem{
        .variables = 1,
        .objective = [=](ConstVectorView x) { return 50 * std::pow(x[0], power); },
        .gradient = [=](ConstVectorView x,
                        VectorView g) { g[0] = 50 * power * std::pow(x[0], power - 1); }};
    for (const double x : {0.0, 1e-5, -1e-5}) {
      const Inspection found = inspect(problem, {.x = one(x)});
      CHECK(found.kkt == Verdict::holds);
      CHECK(found.kind == PointKind::undecided);
    }
  }
}

TEST_CASE("a point beyond a bound is infeasible, and the callbacks never see it") {
  const NonlinearProgram problem{.variables = 1,
                                 .objective =
                                     [](ConstVectorView x) {
                                       REQUIRE(x[0] >= 1);
                                       return std::log(x[0]);
                                     },
                                 .lb = one(1)};
  CHECK(inspect(problem, {.x = one(-2)}).kind == PointKind::infeasible);
  CHECK(inspect(problem, {.x = one(1)}).kind == PointKind::strict_minimum);
  CHECK_THROWS_WITH_AS(static_cast<void>(inspect(problem, {})), doctest::Contains("no x"),
                       InputError);
  CHECK_THROWS_AS(static_cast<void>(inspect(problem, origin)), InputError);
}

}  // namespace
}  // namespace saddle::testing
