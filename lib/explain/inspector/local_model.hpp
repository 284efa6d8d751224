#pragma once

#include <vector>

#include "core/context.hpp"
#include "saddle/inspect.hpp"
#include "smooth/evaluator.hpp"

namespace saddle::internal::inspector {

using Indices = std::vector<Index>;

[[nodiscard]] inline Verdict verdict(bool holds) { return holds ? Verdict::holds : Verdict::fails; }

/// A minimization to first order around a point. Its constraints are the rows and then the
/// variables' bounds, in one list, and so are its multipliers: y and then z.
struct LocalModel {
  /// The point is moved into its bounds, since callbacks may be evaluated only there.
  LocalModel(Evaluator& problem, const Vector& point);

  [[nodiscard]] Index rows() const { return values.size() - x.size(); }
  [[nodiscard]] bool is_equality(Index k) const { return lower[k] == upper[k]; }
  [[nodiscard]] bool is_nonlinear(Index k) const { return k < evaluator.nonlinear_rows(); }

  /// How far constraint k is from the bound that a multiplier of this sign leans on.
  [[nodiscard]] double slack(Index k, double sign) const {
    return sign > 0 ? upper[k] - values[k] : values[k] - lower[k];
  }

  /// The gradients of some constraints, as columns divided by their `lengths`.
  [[nodiscard]] SparseMatrix unit_normals(const Indices& constraints) const;

  /// The gradient of the Lagrangian, and its full Hessian.
  [[nodiscard]] Vector stationarity(const Vector& multipliers) const;
  [[nodiscard]] SparseMatrix hessian(const Vector& multipliers) const;

  Evaluator& evaluator;
  Vector x;
  double objective;
  Vector gradient;
  SparseMatrix normals;  ///< a column for each constraint
  Vector lengths;        ///< of the normals; 1 for one that vanishes
  Vector values;         ///< those of the bounds are the point as it was given
  Vector terms;          ///< the size of each value's terms
  Vector lower;
  Vector upper;
};

/// The constraints that hold with equality.
struct ActiveSet {
  Indices constraints;
  std::vector<BoundSide> sides;

  /// The sign of the multiplier of the a-th of them; 0 if it may have either.
  [[nodiscard]] double sign(std::size_t a) const {
    return sides[a] == BoundSide::both ? 0 : sides[a] == BoundSide::upper ? 1 : -1;
  }

  /// How far to move along each one's normal for it to hold exactly.
  [[nodiscard]] Vector distances(const LocalModel& model) const;
};

}  // namespace saddle::internal::inspector
