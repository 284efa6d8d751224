// Seeded test data.
#pragma once

#include <cstdint>
#include <random>

#include "saddle/point.hpp"
#include "saddle/quadratic_program.hpp"

namespace saddle::testing {

class Random {
 public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}

  double uniform(double low, double high);
  Index below(Index count) { return static_cast<Index>(engine_() % count); }
  bool chance(double probability) { return uniform(0, 1) < probability; }

  Vector vector(Index size, double low = -1, double high = 1);
  Matrix dense(Index rows, Index columns);

  /// About `per_column` entries in each column, from [−1, 1].
  SparseMatrix sparse(Index rows, Index columns, Index per_column);

  /// BᵀB for a sparse B with `rank` rows.
  SparseMatrix semidefinite(Index size, Index rank);

 private:
  std::mt19937_64 engine_;
};

/// A problem built around a known optimum.
struct PlantedProgram {
  QuadraticProgram problem;
  Point optimum;
  double objective = 0;
};

/// Has every kind of row and bound, active or not. P has at most the given rank: 0 makes an LP.
PlantedProgram planted_program(Random& random, Index variables, Index rows, Index rank);

}  // namespace saddle::testing
