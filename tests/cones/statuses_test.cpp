#include <doctest/doctest.h>

#include <cmath>
#include <string>

#include "cones/planted.hpp"
#include "saddle/error.hpp"
#include "saddle/solver.hpp"

namespace saddle::testing {
namespace {

// Of the Farkas proof, for a problem whose linear rows are equalities and whose variables are free.
void check_proof(const ConeProgram& p) {
  const Result proof = solve(p);
  REQUIRE(proof.status == Status::infeasible);
  const double margin = -p.h.dot(proof.w) - p.l.dot(proof.y);
  CHECK(margin > 0);
  CHECK((p.A.transpose() * proof.y - p.G.transpose() * proof.w).norm() < 1e-7 * margin);
  Vector polar = -proof.w;
  internal::ConeProjection(p.cones).project(polar);
  CHECK(polar.norm() < 1e-7 * margin);
}

TEST_CASE("a point fixed outside a cone is proved infeasible") {
  const Vector point = values({0.5, 0.3, -2}), offset = values({0.1, -0.2, 0.3});
  for (const Cone& cone : {Cone::second_order(3), Cone::rotated_second_order(3),
                           Cone::exponential(), Cone::power(0.4), Cone::semidefinite(2)}) {
    check_proof(
        {.A = identity(3), .l = point, .u = point, .G = identity(3), .h = offset, .cones = {cone}});
  }
  check_proof({.A = rows({{1, 2, 0}, {2, 4, 0}}),
               .l = values({1, 3}),
               .u = values({1, 3}),
               .G = identity(3),
               .h = offset,
               .cones = {Cone::second_order(3)}});
  check_proof({.A = rows({{1, 0, 2, 0, 0, 3}}),
               .l = values({-1}),
               .u = values({-1}),
               .G = identity(6),
               .h = Vector::Zero(6),
               .cones = {Cone::semidefinite(3)}});
}

TEST_CASE("disjoint ellipses are proved infeasible by their tangents at one point") {
  const ConeProgram p{
      .q = values({1, -2}),
      .quadratic_constraints = {{.P = rows({{2, 1}, {1, 3}}), .q = values({0, 0}), .u = 1},
                                {.P = rows({{1, 0}, {0, 4}}), .q = values({-5, -4}), .u = -14}}};
  const Result proof = solve(p);
  REQUIRE(proof.status == Status::infeasible);
  // Σ v·(g − u) has its minimum at x, and is positive there.
  Vector gradient = Vector::Zero(2);
  double value = 0;
  for (Index k = 0; k < 2; ++k) {
    const auto& [P, q, u, name] = p.quadratic_constraints[k];
    gradient += proof.v[k] * (P * proof.x + q);
    value += proof.v[k] * (proof.x.dot(P * proof.x / 2 + q) - u);
  }
  CHECK(proof.v.minCoeff() >= 0);
  CHECK(value > 0);
  CHECK(gradient.norm() < 1e-7 * value);
}

TEST_CASE("an unbounded cone program returns a ray in the cone") {
  const Result ray = solve(ConeProgram{.q = values({1, -2, 0.5}),
                                       .G = identity(3),
                                       .h = values({-4, 1, 2}),
                                       .cones = {Cone::second_order(3)}});
  REQUIRE(ray.status == Status::unbounded);
  CHECK(ray.x.tail(2).norm() <= ray.x[0] + 1e-8);
  CHECK(ray.x.dot(values({1, -2, 0.5})) < 0);

  // Two variables that act only through their sum, at different costs; and one that is in no row.
  CHECK(solve(ConeProgram{.q = values({1, 2}),
                          .G = rows({{1, 1}, {0, 0}, {0, 0}}),
                          .h = values({0, 1, 2}),
                          .cones = {Cone::second_order(3)}})
            .status == Status::unbounded);
  CHECK(solve(ConeProgram{.q = values({1, 2}),
                          .quadratic_constraints = {{.P = rows({{3, 0}, {0, 0}}), .u = 2}}})
            .status == Status::unbounded);
}

TEST_CASE("a ray in an infeasible problem is not called unbounded") {
  const ConeProgram p{.q = values({0, -1}),
                      .G = rows({{0, 0}, {1, 0}, {0, 0}}),
                      .h = values({1, 0, 1.5}),
                      .cones = {Cone::second_order(3)}};
  CHECK(solve(p).status == Status::infeasible);
}

TEST_CASE("a solution that is merely large is neither infeasible nor unbounded") {
  for (const double size : {1e6, 1e10, 1e14}) {
    CAPTURE(size);
    const Result far = solve(ConeProgram{.q = values({1}),
                                         .G = rows({{1}, {0}, {0}}),
                                         .h = values({0, 3 * size, 4 * size}),
                                         .cones = {Cone::second_order(3)}});
    CHECK(far.status == Status::optimal);
    CHECK(far.objective == doctest::Approx(5 * size));
    const Result wide = solve(ConeProgram{.q = values({-1}),
                                          .G = rows({{0}, {1 / size}, {0}}),
                                          .h = values({5, 0, 4}),
                                          .cones = {Cone::second_order(3)}});
    CHECK(wide.status == Status::optimal);
    CHECK(wide.objective == doctest::Approx(-3 * size));
  }
}

TEST_CASE("limits end a conic solve with the best point so far") {
  Random random(1);
  const ConeProgram p = plant_cones(random, 40, 0, 3, every_cone()).problem;
  const Result early = solve(p, {.max_iterations = 2}), later = solve(p, {.max_iterations = 6});
  CHECK(early.status == Status::iteration_limit);
  CHECK(later.residuals.dual < early.residuals.dual);
  CHECK(solve(p, {.time_limit = 0}).status == Status::time_limit);
  const Result cancelled =
      solve(p, {.on_iteration = [&](const Iteration& iteration) {
              return iteration.point->w.size() == p.h.size() && iteration.number < 3;
            }});
  CHECK(cancelled.status == Status::cancelled);
  CHECK(cancelled.iterations == 3);
  CHECK(solve(p, {.memory_limit = 100}).status == Status::out_of_memory);
}

TEST_CASE("a nonconvex objective is a status in a cone program too") {
  CHECK(solve(ConeProgram{.P = -identity(3),
                          .q = values({1, 2, 3}),
                          .G = identity(3),
                          .cones = {Cone::second_order(3)}})
            .status == Status::nonconvex);
}

void check_refusal(const ConeProgram& problem, const char* words, const Options& options = {}) {
  CHECK_THROWS_WITH_AS((void)solve(problem, options), doctest::Contains(words), InputError);
}

TEST_CASE("malformed cones are refused by name") {
  const auto with = [](const std::vector<Cone>& cones) {
    return ConeProgram{.G = identity(5), .cones = cones};
  };
  check_refusal(with({Cone::second_order(3), Cone::exponential()}), "cone 1 takes rows 3 to 5");
  check_refusal(with({Cone::second_order(4)}), "add up to 4, but G has 5 rows");
  check_refusal(with({Cone::zero(2), Cone::power(1)}), "cone 1 has the exponent 1");
  check_refusal(with({Cone::power(std::nan("")), Cone::zero(2)}), "cone 0 has the exponent nan");
  check_refusal(with({{ConeKind::semidefinite, 5}}), "cone 0 is semidefinite");
  check_refusal(with({{ConeKind::exponential, 5}}), "cone 0 is exponential");
  check_refusal(with({Cone::zero(4), Cone::rotated_second_order(1)}), "cone 1 is rotated");
  check_refusal(with({Cone::nonnegative(-1), Cone::zero(6)}), "cone 0 has size -1");
  check_refusal({.G = identity(3), .h = values({1, 2}), .cones = {Cone::exponential()}},
                "h has 2 entries");
  check_refusal(with({Cone::second_order(5)}), "these can: interior-point, admm",
                {.method = Method::newton});
}

TEST_CASE("malformed quadratic constraints are refused by name") {
  check_refusal(
      {.quadratic_constraints = {{.P = identity(2), .u = 1},
                                 {.P = rows({{1, 2}, {2, 1}}), .u = 1, .name = "saddle"}}},
      "quadratic constraint 'saddle' is not convex");
  check_refusal({.quadratic_constraints = {{.P = rows({{1, 2}, {0, 9}})}}},
                "in quadratic constraint 0, P is not symmetric");
  check_refusal({.q = values({1, 2}), .quadratic_constraints = {{.q = values({1})}}},
                "in quadratic constraint 0, q has 1 entries");
}

}  // namespace
}  // namespace saddle::testing
