#pragma once

#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "core/conic_form.hpp"
#include "core/context.hpp"

namespace saddle::internal::faces {

/// The rows of a ConicForm that hold a positive semidefinite matrix. One of order 2 is a rotated
/// cone, with its diagonal first.
struct MatrixCone {
  /// Nothing if the cone is of another kind.
  [[nodiscard]] static std::optional<MatrixCone> of(const Cone& cone, Index first);

  [[nodiscard]] Index size() const { return Cone::semidefinite(order).size; }
  [[nodiscard]] Index row(int i, int j) const;
  [[nodiscard]] std::pair<int, int> entry(Index row) const;

  /// The matrix in these rows of a vector.
  [[nodiscard]] Matrix unpack(const Vector& rows) const;

  Index first = 0;
  int order = 0;
};

/// A nonzero of a vector over a form's rows.
struct RowValue {
  Index row;
  double value;
};

/// A basis of a matrix's range, whose rows at the pivots are the identity.
struct Range {
  std::vector<int> pivots;
  SparseMatrix basis;
};

/// The range of the matrix with these entries, if that is positive semidefinite up to rounding.
[[nodiscard]] std::optional<Range> semidefinite_range(const MatrixCone& cone,
                                                      std::span<const RowValue> entries,
                                                      const Context& context);

}  // namespace saddle::internal::faces
