// The choice of a ScaledProgram's factors.
#pragma once

#include "presolve/scaling.hpp"

namespace saddle::internal {

/// The usual choice. Cones whose constants show them lopsided are evened out, Ruiz's method
/// equilibrates the matrices, and x and the objective get units near their size.
[[nodiscard]] ScaleFactors equilibrating_factors(const ConicForm& form);

/// For the simplex method, whose tolerances compare the entries of a row or a column with each
/// other. The smallest and the largest entry of each get a geometric mean near 1.
[[nodiscard]] ScaleFactors pivoting_factors(const ConicForm& form);

/// The factors of `shape`, and on top of them those that bring all the data nearest to 1 on a
/// logarithmic scale (Curtis and Reid, 1972). The scaled problem is the same whatever the caller's
/// units, which Ruiz's is not; but entries that are mere noise mislead it.
[[nodiscard]] ScaleFactors geometric_factors(const ConicForm& form, const ScaleFactors& shape);

/// Refines the factors of `scaled` so that no entry of its x is much over 1, or gives nothing if
/// none is.
[[nodiscard]] std::optional<ScaleFactors> factors_for_size(const ScaledProgram& scaled,
                                                           const Vector& x);

}  // namespace saddle::internal
