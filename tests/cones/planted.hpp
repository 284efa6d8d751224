#pragma once

#include <initializer_list>
#include <vector>

#include "cones/projection.hpp"
#include "saddle/cone_program.hpp"
#include "support/random.hpp"

namespace saddle::testing {

inline Vector values(std::initializer_list<double> list) {
  return Eigen::Map<const Vector>(list.begin(), std::ssize(list));
}

inline SparseMatrix rows(std::initializer_list<std::initializer_list<double>> list) {
  return Matrix(list).sparseView();
}

inline SparseMatrix identity(Index order) {
  SparseMatrix matrix(order, order);
  matrix.setIdentity();
  return matrix;
}

inline std::vector<Cone> every_cone() {
  return {Cone::exponential(),    Cone::second_order(4),
          Cone::nonnegative(3),   Cone::semidefinite(4),
          Cone::power(0.3),       Cone::rotated_second_order(9),
          Cone::zero(2),          Cone::rotated_second_order(3),
          Cone::semidefinite(2),  Cone::power(0.85),
          Cone::second_order(12), Cone::exponential()};
}

struct PlantedCones {
  ConeProgram problem;
  Point optimum;
  double objective = 0;
};

/// Adds Gx + h ∈ K to a planted QP, keeping its optimum. Moreau's decomposition of a random vector
/// gives a slack and a multiplier that are complementary.
inline PlantedCones plant_cones(Random& random, const PlantedProgram& base, const SparseMatrix& G,
                                const std::vector<Cone>& cones) {
  const Vector mixture = random.vector(G.rows());
  Vector slack = mixture;
  internal::ConeProjection(cones).project(slack);
  Point optimum = base.optimum;
  optimum.w = slack - mixture;
  const QuadraticProgram& qp = base.problem;
  const Vector pull = G.transpose() * optimum.w;
  return {{.P = qp.P,
           .q = qp.q + pull,
           .r = qp.r,
           .A = qp.A,
           .l = qp.l,
           .u = qp.u,
           .lb = qp.lb,
           .ub = qp.ub,
           .G = G,
           .h = slack - G * optimum.x,
           .cones = cones},
          optimum,
          base.objective + pull.dot(optimum.x)};
}

inline PlantedCones plant_cones(Random& random, Index variables, Index rank, Index per_column,
                                const std::vector<Cone>& cones) {
  Index size = 0;
  for (const Cone& cone : cones) size += cone.size;
  const PlantedProgram base = planted_program(random, variables, variables / 4, rank);
  return plant_cones(random, base, random.sparse(size, variables, per_column), cones);
}

}  // namespace saddle::testing
