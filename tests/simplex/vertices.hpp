#pragma once

#include <doctest/doctest.h>

#include <Eigen/LU>

#include "saddle/quadratic_program.hpp"
#include "saddle/solver.hpp"
#include "support/random.hpp"

namespace saddle::testing {

inline const Options by_simplex{.method = Method::simplex, .threads = 1};
inline const Options with_crossover{.threads = 1, .crossover = true};

/// Rebuilds the vertex and its multipliers from the basis alone, by dense algebra, and checks that
/// they are optimal and are the result's. The LP is a minimization with every part present.
inline void check_optimal_basis(const QuadraticProgram& lp, const Result& result) {
  constexpr double tolerance = 1e-6;
  const Index n = lp.q.size(), m = lp.l.size();
  REQUIRE(result.status == Status::optimal);
  REQUIRE(std::ssize(result.basis.columns) == n);
  REQUIRE(std::ssize(result.basis.rows) == m);
  Matrix matrix(m, n + m);
  matrix.leftCols(n) = lp.A;
  matrix.rightCols(m) = -Matrix::Identity(m, m);
  const auto joined = [&](const Vector& columns, const Vector& rows) {
    Vector both(n + m);
    both.head(n) = columns;
    both.tail(m) = rows;
    return both;
  };
  const Vector cost = joined(lp.q, Vector::Zero(m));
  const Vector lower = joined(lp.lb, lp.l), upper = joined(lp.ub, lp.u);
  std::vector<BasisStatus> status = result.basis.columns;
  status.insert(status.end(), result.basis.rows.begin(), result.basis.rows.end());

  Vector x = Vector::Zero(n + m), d = cost;
  std::vector<Index> basic;
  for (Index j = 0; j < n + m; ++j) {
    if (status[j] == BasisStatus::basic) basic.push_back(j);
    if (status[j] == BasisStatus::lower) x[j] = lower[j];
    if (status[j] == BasisStatus::upper) x[j] = upper[j];
  }
  REQUIRE(std::ssize(basic) == m);
  if (m > 0) {
    const Matrix inverse = Matrix(matrix(Eigen::indexing::all, basic)).inverse();
    x(basic) = Vector(-inverse * (matrix * x));
    d -= matrix.transpose() * (inverse.transpose() * Vector(cost(basic)));
  }
  for (Index j = 0; j < n + m; ++j) {
    int faults = !(x[j] >= lower[j] - tolerance && x[j] <= upper[j] + tolerance);
    faults += !(d[j] <= tolerance || x[j] == lower[j]) || !(d[j] >= -tolerance || x[j] == upper[j]);
    // The verifier may move x by a rounding error, onto a row that has no other variable.
    faults += j < n && status[j] != BasisStatus::basic && std::abs(result.x[j] - x[j]) > 1e-14;
    if (faults == 0) continue;
    FAIL_CHECK(j << " is " << to_string(status[j]) << " at " << x[j] << " in [" << lower[j] << ", "
                 << upper[j] << "], with the reduced cost " << d[j]);
  }
  CHECK((x.head(n) - result.x).norm() <= tolerance * (1 + x.norm()));
  CHECK((d + joined(result.z, result.y)).norm() <= tolerance * (1 + d.norm()));
}

/// Each of `size` workers does one of as many jobs. With few distinct costs it is degenerate in
/// both ways, and one of its rows is always redundant.
inline QuadraticProgram assignment_problem(Random& random, Index size, Index distinct_costs) {
  QuadraticProgram lp{.q = Vector(size * size),
                      .A = SparseMatrix(2 * size, size * size),
                      .l = Vector::Ones(2 * size),
                      .u = Vector::Ones(2 * size),
                      .lb = Vector::Zero(size * size),
                      .ub = Vector::Constant(size * size, infinity)};
  for (Index j = 0; j < size * size; ++j) {
    lp.q[j] = 1 + static_cast<double>(random.below(distinct_costs));
    lp.A.insert(j / size, j) = 1;
    lp.A.insert(size + j % size, j) = 1;
  }
  return lp;
}

/// Feasible and bounded, and with probability 1 not degenerate.
inline QuadraticProgram generic_problem(Random& random, Index variables, Index rows) {
  QuadraticProgram lp{.q = random.vector(variables, -3, 3),
                      .A = 4 * random.sparse(rows, variables, 3),
                      .lb = random.vector(variables, -5, -1),
                      .ub = random.vector(variables, 1, 5)};
  const Vector activity = lp.A * random.vector(variables);
  lp.l = activity - random.vector(rows, 0.1, 2);
  lp.u = activity + random.vector(rows, 0.1, 2);
  for (Index i = 0; i < rows; ++i) {
    if (i % 5 == 0 && lp.A.row(i).norm() > 0) lp.l[i] = lp.u[i] = activity[i];
    if (i % 5 == 1) lp.l[i] = -infinity;
    if (i % 5 == 2) lp.u[i] = infinity;
  }
  return lp;
}

}  // namespace saddle::testing
