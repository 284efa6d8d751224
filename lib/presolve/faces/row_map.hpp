#pragma once

#include <optional>
#include <vector>

#include "presolve/faces/exposure.hpp"

namespace saddle::internal::faces {

/// The rows of a problem on a face, as combinations of the original's. Let U span the range of F,
/// and V its null space.
///
/// A confined slack S has SU = 0, and then is semidefinite if its principal submatrix without U's
/// pivots is. A confined multiplier is VYVᵀ, so that only VᵀSV must be semidefinite. Linear rows
/// that the exposure changes are left out.
struct RowMap {
  /// Nothing if it would be too dense.
  [[nodiscard]] static std::optional<RowMap> of(const ConicForm& form, const Exposure& exposure,
                                                const Context& context);

  SparseMatrix T;
  std::vector<Index> kept_linear;  ///< the first rows, which are as they were
  Index equalities = 0;            ///< the next ones; any other linear row is a matrix of order 1
  std::vector<Cone> cones;
  std::vector<SparseMatrix> centers;  ///< as a ConicForm has them
  std::vector<MatrixCone> reduced;    ///< those of the original that have shrunk
};

}  // namespace saddle::internal::faces
