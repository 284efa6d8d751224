#include "support/separable.hpp"

#include "saddle/functions.hpp"
#include "support/random.hpp"

namespace saddle::testing {

Twins<ConsensusProblem> quadratic_consensus(int seed, Index blocks, Index size, bool partial) {
  Random random(seed);
  Twins<ConsensusProblem> twins;
  QuadraticProgram& central = twins.central;
  central = {.P = SparseMatrix(size, size),
             .q = Vector::Zero(size),
             .lb = random.vector(size, -1, -0.1),
             .ub = random.vector(size, 0.1, 1)};
  twins.separable.g = functions::box(central.lb, central.ub);
  if (seed % 4 == 1) {
    twins.separable.g =
        functions::indicator([lb = central.lb, ub = central.ub](ConstVectorView v, VectorView x) {
          x = v.cwiseMax(lb).cwiseMin(ub);
        });
    twins.separable.size = size;
  }
  for (Index i = 0; i < blocks; ++i) {
    std::vector<Index> seen;
    for (Index j = size - 1; j >= 0; --j) {
      if (!partial || random.chance(0.4) || j == i % size) seen.push_back(j);
    }
    const Index count = std::ssize(seen);
    SparseMatrix select(count, size);
    for (Index k = 0; k < count; ++k) select.insert(k, seen[k]) = 1;
    const SparseMatrix P = random.semidefinite(count, count);
    const Vector q = random.vector(count, -3, 3);
    central.P += select.transpose() * P * select;
    central.q += select.transpose() * q;
    twins.separable.blocks.push_back({functions::quadratic(P, q), seen});
  }
  return twins;
}

Twins<SharingProblem> quadratic_sharing(int seed, Index blocks, Index size, Index rows,
                                        Total total) {
  Random random(seed);
  Twins<SharingProblem> twins;
  QuadraticProgram& central = twins.central;
  const Index n = blocks * size;
  central = {.P = SparseMatrix(n, n),
             .q = random.vector(n, -3, 3),
             .A = SparseMatrix(rows > 0 ? rows : size, n),
             .lb = random.vector(n, -2, -0.5),
             .ub = random.vector(n, 0.5, 2)};
  SparseMatrix identity(size, size);
  identity.setIdentity();
  for (Index i = 0; i < blocks; ++i) {
    const auto part = [&](const Vector& whole) -> Vector { return whole.segment(i * size, size); };
    const double curvature = random.uniform(0.2, 3);
    for (Index j = i * size; j < (i + 1) * size; ++j) central.P.insert(j, j) = curvature;
    SharingBlock block{functions::plus_quadratic(functions::box(part(central.lb), part(central.ub)),
                                                 part(central.q), curvature)};
    if (rows > 0) block.A = random.uniform(0.3, 5) * random.sparse(rows, size, 2);
    central.A.middleCols(i * size, size) = rows > 0 ? block.A : identity;
    twins.separable.blocks.push_back(std::move(block));
  }
  central.l = central.u = central.A * random.vector(n, -0.4, 0.4);
  if (total == Total::bounded) central.u += random.vector(central.u.size(), 0, 2);
  twins.separable.g = functions::box(central.l, central.u);
  return twins;
}

}  // namespace saddle::testing
