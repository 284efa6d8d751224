#pragma once

#include <utility>
#include <vector>

#include "core/packing.hpp"
#include "saddle/cone_program.hpp"
#include "saddle/point.hpp"

namespace saddle::internal {

class Partition;

/// A convex program as the methods see it: a QP in standard form whose last rows lie in cones. An
/// LP or QP has none.
///
/// The linear rows are l ≤ Ax ≤ u, as ever. The rest are Ax − l ∈ K: l is their lower bound in the
/// cones' order, u is infinite, and −y lies in the dual cone. So a Point has only x, y and z, and
/// stationarity reads Px + q + Aᵀy + z = 0.
struct ConicForm : QuadraticProgram {
  std::vector<Cone> cones{};  ///< none is empty, `zero` or `nonnegative`
  Index cone_rows = 0;
  const Partition* partition = nullptr;  ///< where it is solved by blocks; outlives the form

  /// For each cone, or for none. A semidefinite cone that is stated in a skewed basis V has its
  /// natural center at VᵀV. The others have an empty matrix.
  std::vector<SparseMatrix> centers{};

  [[nodiscard]] Index linear_rows() const { return l.size() - cone_rows; }
  [[nodiscard]] Point origin() const {
    return {Vector::Zero(q.size()), Vector::Zero(l.size()), Vector::Zero(q.size())};
  }
};

[[nodiscard]] inline bool is_polyhedral(const Cone& cone) {
  return cone.kind == ConeKind::zero || cone.kind == ConeKind::nonnegative;
}

/// Calls visit(cone, its first row) for each cone, the first of which starts at `row`.
template <class Visit>
void for_each_cone(const std::vector<Cone>& cones, Index row, const Visit& visit) {
  for (const Cone& cone : cones) visit(cone, std::exchange(row, row + cone.size));
}

/// Calls visit(i) for each *head* of a cone: a row that is nonnegative throughout it.
template <class Visit>
void for_each_head(const Cone& cone, const Visit& visit) {
  using enum ConeKind;
  if (cone.kind == semidefinite) {
    for (Index j = 0, order = triangle_order(cone.size); j < order; ++j) visit(packed_index(j, j));
    return;
  }
  const Index first = cone.kind == exponential ? 1 : 0;
  const Index count = is_polyhedral(cone) ? cone.size : cone.kind == second_order ? 1 : 2;
  for (Index i = first; i < std::min(first + count, cone.size); ++i) visit(i);
}

}  // namespace saddle::internal
