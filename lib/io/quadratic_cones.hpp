// MPS and LP files state second-order cones as quadratic rows: ‖Fx‖² ≤ t² or ‖Fx‖² ≤ uv, where
// bounds keep t, u and v from changing sign.
#pragma once

#include <optional>

#include "saddle/cone_program.hpp"

namespace saddle::internal {

/// Gx + h lies in the cone.
struct ConeRows {
  Cone cone;
  SparseMatrix G;
  Vector h;
};

/// The cone that a constraint which is not convex stands for, if it does.
[[nodiscard]] std::optional<ConeRows> as_cone(const QuadraticConstraint& constraint,
                                              const Vector& lb, const Vector& ub);

/// The inverse, for a cone of that shape.
[[nodiscard]] std::optional<QuadraticConstraint> as_quadratic(const ConeRows& rows,
                                                              const Vector& lb, const Vector& ub);

}  // namespace saddle::internal
