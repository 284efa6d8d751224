#include <doctest/doctest.h>

#include <cmath>

#include "cones/planted.hpp"
#include "saddle/error.hpp"
#include "saddle/solver.hpp"

namespace saddle::testing {
namespace {

Update everything_of(const ConeProgram& p) {
  return {.P = p.P,
          .q = p.q,
          .r = p.r,
          .A = p.A,
          .l = p.l,
          .u = p.u,
          .lb = p.lb,
          .ub = p.ub,
          .G = p.G,
          .h = p.h};
}

Result check_resolve(Solver& solver, const PlantedCones& planted) {
  Result result = solver.solve();
  CHECK(result.status == Status::optimal);
  CHECK(result.objective == doctest::Approx(planted.objective).epsilon(1e-5));
  return result;
}

TEST_CASE("updates of a cone program keep the analysis exactly while the pattern stays") {
  Random random(1);
  const PlantedProgram base = planted_program(random, 40, 10, 15);
  SparseMatrix G = random.sparse(58, 40, 4);
  PlantedCones planted = plant_cones(random, base, G, every_cone());
  Solver solver(planted.problem);
  CHECK(check_resolve(solver, planted).statistics.analyses == 1);

  planted = plant_cones(random, base, G, every_cone());
  solver.update({.q = planted.problem.q, .h = planted.problem.h});
  CHECK(check_resolve(solver, planted).statistics.analyses == 0);

  G.coeffs() *= random.vector(G.nonZeros(), 0.3, 3).array();
  planted = plant_cones(random, base, G, every_cone());
  solver.update({.q = planted.problem.q, .G = G, .h = planted.problem.h});
  CHECK(check_resolve(solver, planted).statistics.analyses == 0);

  planted = plant_cones(random, 40, 10, 3, every_cone());
  solver.update(everything_of(planted.problem));
  CHECK(check_resolve(solver, planted).statistics.analyses == 1);
}

TEST_CASE("an update may join the blocks of a semidefinite cone") {
  const auto packed = [](double link) {
    return pack_symmetric(Matrix{{3, link, 0}, {link, 3, link}, {0, link, 3}});
  };
  Solver solver(ConeProgram{.q = values({-1}),
                            .G = -pack_symmetric(Matrix::Identity(3, 3)).sparseView(),
                            .h = packed(0),
                            .cones = {Cone::semidefinite(3)}});
  CHECK(solver.solve().x[0] == doctest::Approx(3));
  solver.update({.h = packed(1)});
  CHECK(solver.solve().x[0] == doctest::Approx(3 - M_SQRT2));
}

TEST_CASE("a refused update of a cone program changes nothing") {
  Random random(2);
  const PlantedCones planted = plant_cones(random, 40, 0, 3, every_cone());
  Solver solver(planted.problem);
  CHECK_THROWS_AS(solver.update({.q = random.vector(40), .h = random.vector(3)}), InputError);
  CHECK_THROWS_AS(solver.update({.q = random.vector(3), .h = random.vector(58)}), InputError);
  CHECK_THROWS_AS(solver.update({.c = random.vector(3)}), InputError);
  check_resolve(solver, planted);
}

TEST_CASE("a warm start near a conic optimum saves iterations, and a wild one still arrives") {
  std::int64_t cold = 0, warm = 0;
  for (int seed = 0; seed < 10; ++seed) {
    Random random(seed);
    PlantedCones planted = plant_cones(random, 40, 40, 3, every_cone());
    Solver solver(planted.problem);
    check_resolve(solver, planted);
    const Result wild = solver.solve({.x = 1e9 * random.vector(40), .w = 1e9 * random.vector(58)});
    CHECK(wild.status == Status::optimal);

    planted.problem.q += 1e-3 * random.vector(40);
    solver.update({.q = planted.problem.q});
    const Result fresh = solve(planted.problem);
    planted.objective = fresh.objective;
    cold += fresh.iterations;
    warm += check_resolve(solver, planted).iterations;
  }
  CAPTURE(cold);
  CHECK(3 * warm < 2 * cold);
}

}  // namespace
}  // namespace saddle::testing
