#include "support/random.hpp"

#include <vector>

namespace saddle::testing {
namespace {

// Draws bounds around `value`, and a multiplier that is complementary to them.
void plant_bounds(Random& random, double value, double& lower, double& upper, double& multiplier) {
  lower = random.chance(0.5) ? value - random.uniform(0.1, 2) : -infinity;
  upper = random.chance(0.5) ? value + random.uniform(0.1, 2) : infinity;
  multiplier = 0;
  const double kind = random.uniform(0, 1);
  if (kind < 0.15) {
    lower = upper = value;
    multiplier = random.uniform(-2, 2);
  } else if (kind < 0.35) {
    lower = value;
    multiplier = -random.uniform(0.1, 2);
  } else if (kind < 0.55) {
    upper = value;
    multiplier = random.uniform(0.1, 2);
  }
}

}  // namespace

double Random::uniform(double low, double high) {
  return low + (high - low) * static_cast<double>(engine_() >> 11) * 0x1p-53;
}

Vector Random::vector(Index size, double low, double high) {
  Vector values(size);
  for (double& value : values) value = uniform(low, high);
  return values;
}

Matrix Random::dense(Index rows, Index columns) {
  return vector(rows * columns).reshaped(rows, columns);
}

SparseMatrix Random::sparse(Index rows, Index columns, Index per_column) {
  std::vector<Eigen::Triplet<double, Index>> entries;
  for (Index j = 0; j < columns && rows > 0; ++j) {
    for (Index k = 0; k < per_column; ++k) {
      const Index i = below(rows);
      entries.emplace_back(i, j, uniform(-1, 1));
    }
  }
  SparseMatrix matrix(rows, columns);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

SparseMatrix Random::semidefinite(Index size, Index rank) {
  const SparseMatrix root = sparse(rank, size, 2);
  return SparseMatrix(root.transpose()) * root;
}

PlantedProgram planted_program(Random& random, Index variables, Index rows, Index rank) {
  QuadraticProgram qp{.P = random.semidefinite(variables, rank),
                      .r = random.uniform(-1, 1),
                      .A = random.sparse(rows, variables, 3),
                      .l = Vector(rows),
                      .u = Vector(rows),
                      .lb = Vector(variables),
                      .ub = Vector(variables)};
  Point optimum{.x = random.vector(variables, -3, 3), .y = Vector(rows), .z = Vector(variables)};
  const Vector activity = qp.A * optimum.x;
  for (Index i = 0; i < rows; ++i) {
    plant_bounds(random, activity[i], qp.l[i], qp.u[i], optimum.y[i]);
  }
  for (Index j = 0; j < variables; ++j) {
    plant_bounds(random, optimum.x[j], qp.lb[j], qp.ub[j], optimum.z[j]);
  }
  const Vector curvature = qp.P * optimum.x;
  qp.q = -(curvature + qp.A.transpose() * optimum.y + optimum.z);
  const double objective = optimum.x.dot(0.5 * curvature + qp.q) + qp.r;
  return {qp, optimum, objective};
}

}  // namespace saddle::testing
