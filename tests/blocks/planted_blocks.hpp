// Problems in blocks, built around a known optimum.
#pragma once

#include <vector>

#include "saddle/structure.hpp"
#include "support/random.hpp"

namespace saddle::testing {

struct BlockShape {
  int blocks = 6;
  int linking_variables = 0;
  int linking_rows = 0;
  bool curved = false;
  int variables = 24;  ///< of each block
  int rows = 12;
};

struct PlantedBlocks : PlantedProgram {
  DecompositionOptions labels;
};

/// The linking variables and rows come first. With both, the first row has no entry in a block.
inline PlantedBlocks planted_blocks(std::uint64_t seed, const BlockShape& shape) {
  Random random(seed);
  PlantedBlocks planted;
  auto& [of_variable, of_row, bundles] = planted.labels;
  of_variable.assign(shape.linking_variables, linking);
  of_row.assign(shape.linking_rows, linking);
  for (int b = 0; b < shape.blocks; ++b) {
    of_variable.insert(of_variable.end(), shape.variables, b);
    of_row.insert(of_row.end(), shape.rows, b);
  }
  const Index n = std::ssize(of_variable), m = std::ssize(of_row);
  Matrix A = Matrix::Zero(m, n);
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i < m; ++i) {
      const bool touches =
          of_row[i] == of_variable[j] || of_row[i] == linking || of_variable[j] == linking;
      const bool reserved = i == 0 && of_row[i] == linking && shape.linking_variables > 0;
      if (reserved ? of_variable[j] == linking : touches && random.chance(0.3))
        A(i, j) = random.uniform(-2, 2);
    }
  }

  auto& [x, y, z, w, v] = planted.optimum;
  QuadraticProgram& qp = planted.problem;
  x = random.vector(n);
  // In turn: at the lower bound, between two, at the upper, and fixed or free.
  const auto plant = [&](const Vector& at, Vector& lower, Vector& upper, Vector& multipliers,
                         Index fixed_every) {
    lower = at - random.vector(at.size(), 0.5, 2);
    upper = at + random.vector(at.size(), 0.5, 2);
    multipliers.setZero(at.size());
    for (Index k = 0; k < at.size(); ++k) {
      const bool fixed = k % fixed_every == fixed_every - 1;
      if (k % 3 == 0 || fixed) lower[k] = at[k];
      if (k % 3 == 2 || fixed) upper[k] = at[k];
      if (k % 3 != 1) multipliers[k] = (k % 3 == 0 ? -1 : 1) * random.uniform(0.5, 2);
    }
  };
  plant(x, qp.lb, qp.ub, z, 11);
  plant(A * x, qp.l, qp.u, y, 4);
  const Vector curvature = shape.curved ? random.vector(n, 0.1, 2) : Vector::Zero(n);
  qp.P = Matrix(curvature.asDiagonal()).sparseView();
  qp.A = A.sparseView();
  qp.q = -(curvature.cwiseProduct(x) + A.transpose() * y + z);
  qp.r = 7;
  planted.objective = qp.r + x.dot(curvature.cwiseProduct(x) / 2 + qp.q);
  return planted;
}

inline const std::vector<BlockShape> block_shapes{
    {.linking_variables = 4},
    {.linking_rows = 4},
    {.linking_variables = 3, .linking_rows = 4},
    {.linking_variables = 4, .linking_rows = 3, .curved = true},
    {.curved = true}};

}  // namespace saddle::testing
