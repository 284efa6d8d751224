#pragma once

#include <vector>

#include "saddle/cone_program.hpp"

namespace saddle::internal {

/// A cone program as the methods see it: a QP in standard form whose last rows lie in cones.
///
/// The first `linear_rows` rows are l ≤ Ax ≤ u, as ever. The rest are Ax − l ∈ K: l is their lower
/// bound in the cones' order, u is infinite, and −y lies in the dual cone. So a Point has only x, y
/// and z, and stationarity reads Px + q + Aᵀy + z = 0.
struct ConicForm {
  QuadraticProgram qp;
  Index linear_rows = 0;
  std::vector<Cone> cones;  ///< none is empty, `zero` or `nonnegative`
};

}  // namespace saddle::internal
