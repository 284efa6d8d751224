#include <doctest/doctest.h>

#include "saddle/cone_program.hpp"
#include "saddle/inspect.hpp"
#include "saddle/solver.hpp"
#include "support/random.hpp"

namespace saddle::testing {
namespace {

using doctest::Approx;

bool is_minimum(const Inspection& found) {
  return found.kind == PointKind::minimum || found.kind == PointKind::strict_minimum;
}

TEST_CASE(
    "a planted optimum is recognized with its multipliers, without them, and with wrong ones") {
  for (const Index rank : {0, 5, 20}) {
    Random random(40 + rank);
    const auto [problem, optimum, objective] = planted_program(random, 20, 14, rank);
    for (const Point& point :
         {optimum, Point{optimum.x}, Point{optimum.x, optimum.y}, Point(solve(problem))}) {
      const Inspection found = inspect(problem, point);
      CHECK(found.kkt == Verdict::holds);
      CHECK(is_minimum(found));
      CHECK(found.dual_value.value() == Approx(objective));
      CHECK(found.complementarity < 1e-5);
    }
    const Inspection wrong = inspect(problem, {optimum.x, 2 * optimum.y, optimum.z});
    CHECK(wrong.kkt == Verdict::fails);
    CHECK(is_minimum(wrong));
    CHECK(wrong.dual_value.value() < objective);
  }
}

TEST_CASE("a point just inside a constraint with a small multiplier is optimal to the tolerance") {
  const QuadraticProgram problem{.q = Vector{{2, 1e-4}}, .lb = Vector{{3, 0}}};
  const Inspection found = inspect(problem, {.x = Vector{{3, 1e-3}}});
  CHECK(is_minimum(found));
  CHECK(found.z[1] / 1e-4 == Approx(-1).epsilon(1e-3));
  CHECK(inspect(problem, {.x = Vector{{3, 5}}}).kind == PointKind::not_stationary);
}

TEST_CASE("the dual value bounds the optimum from any multipliers") {
  // min x² + 2y² with x + y ≥ 3 has the dual function 3t − 3t²/8 in t = −y, and the optimum 6.
  const QuadraticProgram problem{.P = Matrix{{2, 0}, {0, 4}}.sparseView(),
                                 .A = Matrix{{1, 1}}.sparseView(),
                                 .l = Vector::Constant(1, 3)};
  const Inspection found = inspect(problem, {.x = Vector{{3, 1}}, .y = Vector::Constant(1, -2)});
  CHECK(found.dual_value.value() == Approx(4.5));
  CHECK(found.duality_gap.value() == Approx(11 - 4.5));
  CHECK(found.complementarity == Approx(2));
  CHECK(found.active.empty());
  CHECK(found.kind == PointKind::not_stationary);
}

TEST_CASE("at a degenerate vertex LICQ fails, and multipliers of the right signs are still found") {
  const QuadraticProgram problem{.q = Vector{{1, 0.01}},
                                 .A = Matrix{{1, 3}}.sparseView(),
                                 .l = Vector::Zero(1),
                                 .lb = Vector::Zero(2)};
  const Inspection found = inspect(problem, {.x = Vector::Zero(2)});
  CHECK(found.licq == Verdict::fails);
  CHECK(found.slater == Verdict::holds);
  CHECK(found.kind == PointKind::strict_minimum);
  CHECK(found.y[0] <= 0);
  CHECK(found.z.maxCoeff() <= 0);
  CHECK((problem.q + problem.A.transpose() * found.y + found.z).norm() < 1e-9);
}

TEST_CASE("inequalities that leave no interior fail Slater's condition, and a tie is not strict") {
  const QuadraticProgram problem{.q = Vector{{2, 1}},
                                 .A = Matrix{{2, 1}, {4, 2}}.sparseView(),
                                 .l = Vector{{3, -infinity}},
                                 .u = Vector{{infinity, 6}}};
  const Inspection found = inspect(problem, {.x = Vector{{1, 1}}});
  CHECK(found.slater == Verdict::fails);
  CHECK(found.second_order_sufficient == Verdict::fails);
  CHECK(found.kind == PointKind::minimum);
}

TEST_CASE("curvature is judged on the critical cone, not on its span") {
  const auto corner = [](double coupling) {
    const QuadraticProgram problem{.P = Matrix{{1, coupling}, {coupling, 2}}.sparseView(),
                                   .lb = Vector::Zero(2)};
    return inspect(problem, {.x = Vector::Zero(2)});
  };
  CHECK(corner(3).kind == PointKind::strict_minimum);
  const Inspection falling = corner(-3);
  CHECK(falling.kind == PointKind::saddle);
  CHECK(falling.direction.minCoeff() > 0);
  CHECK_FALSE(falling.dual_value.has_value());
}

TEST_CASE("a large sparse problem is classified by factorizations") {
  // The rows tie each even variable to the next, so curvatures add in pairs.
  constexpr Index n = 2000;
  const auto chain = [](double odd_curvature, bool repeat_a_row) {
    QuadraticProgram problem{.P = SparseMatrix(n, n), .A = SparseMatrix(n / 2 + repeat_a_row, n)};
    for (Index j = 0; j < n; ++j) {
      problem.P.insert(j, j) = j % 2 == 0 ? 2 : j == 777 ? odd_curvature : -1;
      problem.A.insert(j / 2, j) = j % 2 == 0 ? 3 : -3;
      if (repeat_a_row && j < 4) problem.A.insert(n / 2, j) = j % 2 == 0 ? 1 : -1;
    }
    problem.l = problem.u = Vector::Zero(problem.A.rows());
    return inspect(problem, {.x = Vector::Zero(n)});
  };
  const Inspection rising = chain(-1.9, false);
  CHECK(rising.kind == PointKind::strict_minimum);
  CHECK(rising.licq == Verdict::holds);
  const Inspection falling = chain(-2.1, true);
  CHECK(falling.kind == PointKind::saddle);
  CHECK(falling.licq == Verdict::fails);
  CHECK(std::abs(falling.direction[777]) > 0.5);
}

TEST_CASE("the residuals of a cone program tell its optimum from other points") {
  // min 3x + 4y on the disc of radius 2.
  const ConeProgram problem{.q = Vector{{3, 4}},
                            .lb = Vector{{-5, -1.7}},
                            .G = Matrix{{0, 0}, {1, 0}, {0, 1}}.sparseView(),
                            .h = Vector{{2, 0, 0}},
                            .cones = {Cone::second_order(3)}};
  const Vector w{{5, 3, 4}};
  CHECK(inspect(problem, {.x = Vector{{-1.2, -1.6}}, .w = w}).kind == PointKind::minimum);
  CHECK(inspect(problem, {.x = Vector{{-1.2, -1.6}}}).kkt == Verdict::undecided);
  CHECK(inspect(problem, {.x = Vector{{-1, -1}}, .w = w}).residuals.gap == Approx(3.0 / 11));
  CHECK(inspect(problem, {.x = Vector{{-2, -1}}, .w = w}).kind == PointKind::infeasible);
  CHECK(inspect(problem, {.x = Vector{{0, -1.9}}, .w = w}).kind == PointKind::infeasible);
}

TEST_CASE("proofs of infeasibility and rays are checked") {
  QuadraticProgram problem{.q = Vector{{-1, 0}},
                           .A = Matrix{{1, -2}, {3, -6}}.sparseView(),
                           .l = Vector{{1, -infinity}},
                           .u = Vector{{infinity, 2}}};
  CHECK(proves_infeasibility(problem, {.y = Vector{{-3, 1}}}));
  CHECK_FALSE(proves_infeasibility(problem, {.y = Vector{{-2, 1}}}));
  problem.u[1] = 4;
  CHECK_FALSE(proves_infeasibility(problem, {.y = Vector{{-3, 1}}}));
  CHECK(is_improving_ray(problem, Vector{{2, 1}}));
  CHECK_FALSE(is_improving_ray(problem, Vector{{2, 0.9}}));
}

}  // namespace
}  // namespace saddle::testing
