// Seeded problems built to be awkward, whose answers are known by construction.
#pragma once

#include <doctest/doctest.h>

#include <cmath>
#include <cstdlib>
#include <string>
#include <vector>

#include "saddle/saddle.hpp"
#include "support/random.hpp"

namespace saddle::testing::awkward {

enum Flaw {
  none,
  degenerate,
  rank_deficient,
  barely_feasible,
  barely_infeasible,
  unbounded,
  flaws
};

inline void add_row(QuadraticProgram& qp, const Vector& row, double lower, double upper) {
  const Index m = qp.l.size();
  Matrix A(m + 1, row.size());
  A.topRows(m) = qp.A;
  A.row(m) = row;
  qp.A = A.sparseView(0, 0);
  qp.l = (Vector(m + 1) << qp.l, lower).finished();
  qp.u = (Vector(m + 1) << qp.u, upper).finished();
}

inline void add_column(QuadraticProgram& qp, const Vector& column, double cost) {
  const Index n = qp.q.size();
  qp.A.conservativeResize(column.size(), n + 1);
  qp.A.col(n) = column.sparseView(0, 0);
  qp.P.conservativeResize(n + 1, n + 1);
  qp.q = (Vector(n + 1) << qp.q, cost).finished();
  qp.lb = (Vector(n + 1) << qp.lb, 0).finished();
  qp.ub = (Vector(n + 1) << qp.ub, infinity).finished();
}

// Returns the status that the problem then has. An optimum stays where it was planted.
inline Status introduce(Flaw flaw, Random& random, PlantedProgram& planted) {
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

/// The new x is the old one divided by `columns`.
inline void rescale(auto& problem, const Vector& rows, const Vector& columns) {
  problem.P = columns.asDiagonal() * problem.P * columns.asDiagonal();
  problem.A = rows.asDiagonal() * problem.A * columns.asDiagonal();
  problem.q.array() *= columns.array();
  problem.l.array() *= rows.array();
  problem.u.array() *= rows.array();
  problem.lb.array() /= columns.array();
  problem.ub.array() /= columns.array();
}

/// Returns the factors of the columns.
inline Vector scale_badly(Random& random, auto& problem) {
  const Vector rows = Eigen::pow(10, random.vector(problem.l.size(), -2, 2).array());
  Vector columns = Eigen::pow(10, random.vector(problem.q.size(), -2, 2).array());
  rescale(problem, rows, columns);
  return columns;
}

/// The seed decides the flaw and whether the scaling is bad, so that all pairs occur in turn.
struct Draw {
  explicit Draw(int seed)
      : random(seed), flaw(static_cast<Flaw>(seed % flaws)), badly_scaled(seed / flaws % 2 == 1) {}

  PlantedProgram program() {
    const Index n = 2 + random.below(25);
    const Index m = 1 + random.below(25);
    PlantedProgram planted =
        planted_program(random, n, m, random.chance(0.5) ? 0 : random.below(n));
    truth = introduce(flaw, random, planted);
    return planted;
  }

  Random random;
  Flaw flaw;
  bool badly_scaled;
  Status truth = Status::optimal;
};

/// SADDLE_CROSS_CHECKS sets how many problems; the default is a quick slice.
inline int problem_count(int slice) {
  const char* asked = std::getenv("SADDLE_CROSS_CHECKS");
  return asked != nullptr ? std::stoi(asked) : slice;
}

/// One way to solve, and how often it has given no verdict.
struct Entrant {
  /// Checks a verdict against the truth. Returns whether there was one.
  bool has_verdict(const Result& result, Status truth) {
    INFO(name, ": ", result.message);
    const bool no_point_found =
        result.status == Status::locally_infeasible && truth == Status::infeasible;
    if (result.status == Status::inaccurate || result.status == Status::iteration_limit) {
      ++misses;
      return false;
    }
    if (!no_point_found)
      CHECK(std::string(to_string(result.status)) == std::string(to_string(truth)));
    return true;
  }

  void judge(const Result& result, Status truth, double objective) {
    if (!has_verdict(result, truth) || result.status != Status::optimal) return;
    INFO(name);
    CHECK(result.objective == doctest::Approx(objective).epsilon(1e-4));
  }

  std::string name;
  double most_missed;  ///< as a share of the problems
  int misses = 0;
};

inline void report(int count, const std::vector<Entrant>& entrants) {
  std::string line = "Of " + std::to_string(count) + ", without a verdict:";
  for (const auto& [name, most_missed, misses] : entrants) {
    line += " " + name + " " + std::to_string(misses) + ";";
    CHECK(misses <= most_missed * count);
  }
  MESSAGE(line);
}

}  // namespace saddle::testing::awkward
