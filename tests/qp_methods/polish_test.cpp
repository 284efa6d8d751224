#include "active_set/polish.hpp"
#include "core/convex_program.hpp"
#include "presolve/scale_factors.hpp"
#include "qp_methods/problems.hpp"

namespace qp_methods_test {

double worst(const Residuals& residuals) {
  return std::max({residuals.primal, residuals.dual, residuals.gap});
}

TEST_CASE("a polished answer has the planted active set, exactly") {
  for (const Method method : {Method::interior_point, Method::admm, Method::augmented_lagrangian}) {
    for (int seed = 0; seed < 20; ++seed) {
      const auto [qp, optimum, objective] = strictly_convex(seed);
      const Result result =
          solve(qp, {.method = method, .abs_tol = 1e-3, .rel_tol = 1e-3, .polish = true});
      INFO(std::string(to_string(method)), ", seed ", seed);
      CHECK(distance(result.x, optimum.x) < 1e-10);
      const auto x = optimum.x.array();
      const auto inside = x > qp.lb.array() && x < qp.ub.array();
      CHECK((!inside || result.z.array() == 0).all());
      // A row may pin a variable to its bound as well, and then take over its multiplier.
      CHECK((result.z.array() == 0 || result.x.array() == x).all());
      CHECK((optimum.z.array() == 0 || (result.x.array() - x).abs() < 1e-15).all());
    }
  }
}

TEST_CASE("degenerate LPs and singular QPs are polished to rounding error") {
  for (int seed = 0; seed < 100; ++seed) {
    testing::Random random(seed);
    const auto planted = testing::planted_program(random, 40, 10 + random.below(70), seed % 2 * 8);
    const Result result = solve(planted.problem, {.polish = true});
    INFO("seed ", seed);
    CHECK(worst(result.residuals) < 1e-12);
    CHECK(result.objective == Approx(planted.objective).epsilon(1e-11));
  }
}

TEST_CASE("a wrong guess at the active set is corrected") {
  for (int seed = 0; seed < 20; ++seed) {
    const auto [qp, optimum, objective] = strictly_convex(seed);
    testing::Random random(seed);
    Point rough = optimum;
    for (Vector* part : {&rough.x, &rough.y, &rough.z}) *part += random.vector(part->size(), -2, 2);
    internal::Context context;
    const internal::ConvexProgram problem(qp);
    internal::ScaledProgram scaled(problem.qp, internal::equilibrating_factors(problem.qp));
    internal::Polisher polisher(scaled, context);
    const Point* polished = polisher.polish(scaled.transform(rough), 100);
    INFO("seed ", seed);
    REQUIRE(polished != nullptr);
    CHECK(distance(scaled.restore(*polished, internal::Claim::solution).x, optimum.x) < 1e-10);
    CHECK(context.statistics.factorizations > 1);
  }
}

}  // namespace qp_methods_test
