// The QP methods on seeded problems built to be awkward, whose answers are known by construction.
// SADDLE_CROSS_CHECKS sets how many; the default is a quick slice.
#include <doctest/doctest.h>

#include <cmath>
#include <cstdlib>

#include "saddle/solver.hpp"
#include "support/random.hpp"

namespace cross_check_test {

using namespace saddle;

enum Flaw {
  none,
  degenerate,
  rank_deficient,
  barely_feasible,
  barely_infeasible,
  unbounded,
  flaws
};

void add_row(QuadraticProgram& qp, const Vector& row, double lower, double upper) {
  const Index m = qp.l.size();
  Matrix A(m + 1, row.size());
  A.topRows(m) = qp.A;
  A.row(m) = row;
  qp.A = A.sparseView(0, 0);
  qp.l = (Vector(m + 1) << qp.l, lower).finished();
  qp.u = (Vector(m + 1) << qp.u, upper).finished();
}

void add_column(QuadraticProgram& qp, const Vector& column, double cost) {
  const Index n = qp.q.size();
  qp.A.conservativeResize(column.size(), n + 1);
  qp.A.col(n) = column.sparseView(0, 0);
  qp.P.conservativeResize(n + 1, n + 1);
  qp.q = (Vector(n + 1) << qp.q, cost).finished();
  qp.lb = (Vector(n + 1) << qp.lb, 0).finished();
  qp.ub = (Vector(n + 1) << qp.ub, infinity).finished();
}

// Returns the status that the problem then has. An optimum stays where it was planted.
Status introduce(Flaw flaw, testing::Random& random, testing::PlantedProgram& planted) {
  QuadraticProgram& qp = planted.problem;
  const Vector& x = planted.optimum.x;
  const Vector row = random.vector(x.size());
  const double thin = std::pow(10, random.uniform(-4, -2)) * (1 + row.cwiseAbs().dot(x.cwiseAbs()));
  switch (flaw) {
    case degenerate:
      for (Index k = 0; k < x.size(); ++k) {
        const Vector through = random.sparse(x.size(), 1, 3).toDense();
        add_row(qp, through, through.dot(x), infinity);
      }
      return Status::optimal;
    case rank_deficient: {
      const Vector other = random.vector(x.size());
      for (const Vector& a : {row, other, Vector(0.3 * row - 2 * other), Vector(7 * row)}) {
        add_row(qp, a, a.dot(x), a.dot(x));
      }
      return Status::optimal;
    }
    case barely_feasible:
    case barely_infeasible: {
      // Two rows cap a third, which is their sum.
      const Vector part = random.vector(x.size());
      add_row(qp, part, -infinity, part.dot(x));
      add_row(qp, row - part, -infinity, (row - part).dot(x));
      add_row(qp, row, row.dot(x) + (flaw == barely_feasible ? -1e-4 * thin : thin), infinity);
      return flaw == barely_feasible ? Status::optimal : Status::infeasible;
    }
    case unbounded: {
      const Vector first = random.vector(qp.l.size());
      const Vector second = random.vector(qp.l.size());
      add_column(qp, first, 1);
      add_column(qp, second, 2);
      add_column(qp, -first - second, -3.01);
      return Status::unbounded;
    }
    default:
      return Status::optimal;
  }
}

void scale_badly(testing::Random& random, QuadraticProgram& qp) {
  const Vector rows = Eigen::pow(10, random.vector(qp.l.size(), -2, 2).array());
  const Vector columns = Eigen::pow(10, random.vector(qp.q.size(), -2, 2).array());
  qp.P = columns.asDiagonal() * qp.P * columns.asDiagonal();
  qp.A = rows.asDiagonal() * qp.A * columns.asDiagonal();
  qp.q.array() *= columns.array();
  qp.l.array() *= rows.array();
  qp.u.array() *= rows.array();
  qp.lb.array() /= columns.array();
  qp.ub.array() /= columns.array();
}

TEST_CASE("no method gives a false verdict on awkward problems, and the default misses none") {
  const char* asked = std::getenv("SADDLE_CROSS_CHECKS");
  const int count = asked != nullptr ? std::stoi(asked) : 300;
  const Options methods[] = {
      {},
      {.presolve = false},
      {.method = Method::augmented_lagrangian},
      {.method = Method::admm, .abs_tol = 1e-7, .rel_tol = 1e-7, .max_iterations = 2000}};
  int misses[std::size(methods)] = {};
  for (int seed = 0; seed < count; ++seed) {
    testing::Random random(seed);
    const Index n = 2 + random.below(25);
    const Index m = 1 + random.below(25);
    auto planted = testing::planted_program(random, n, m, random.chance(0.5) ? 0 : random.below(n));
    const Status truth = introduce(static_cast<Flaw>(seed % flaws), random, planted);
    if (seed / flaws % 2 == 1) scale_badly(random, planted.problem);

    for (std::size_t k = 0; k < std::size(methods); ++k) {
      INFO("seed ", seed, ", method ", k);
      const Result result = solve(planted.problem, methods[k]);
      if (k == 0) CHECK(result.status == truth);
      if (result.status == Status::inaccurate || result.status == Status::iteration_limit) {
        ++misses[k];
        continue;
      }
      CHECK(result.status == truth);
      if (result.status == Status::optimal) {
        CHECK(result.objective == doctest::Approx(planted.objective).epsilon(1e-4));
      }
    }
  }
  MESSAGE("Of ", count, ", without a verdict: default ", misses[0], ", no presolve ", misses[1],
          ", augmented Lagrangian ", misses[2], ", ADMM ", misses[3]);
}

}  // namespace cross_check_test
