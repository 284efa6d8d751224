// MPS and LP files state second-order cones as quadratic rows: ‖Fx‖² ≤ t² or ‖Fx‖² ≤ uv, where
// bounds keep t, u and v from changing sign.
#pragma once

#include <optional>

#include "io/entries.hpp"
#include "saddle/cone_program.hpp"

namespace saddle::internal {

/// Gx + h lies in the cone.
struct ConeRows {
  Cone cone;
  FileEntries G;
  Vector h;
};

/// The cone that a compact constraint which is not convex stands for, if it does.
[[nodiscard]] std::optional<ConeRows> as_cone(const QuadraticConstraint& constraint,
                                              const Vector& lb, const Vector& ub);

/// The inverse, for a cone of that shape. Its rows are the columns of `by_rows`.
[[nodiscard]] std::optional<QuadraticConstraint> as_quadratic(const Cone& cone,
                                                              const SparseMatrix& by_rows,
                                                              const Vector& h, const Vector& lb,
                                                              const Vector& ub);

}  // namespace saddle::internal
