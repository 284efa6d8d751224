#pragma once

#include <optional>
#include <span>
#include <vector>

#include "saddle/types.hpp"

namespace saddle::internal {

/// Where a sparse symmetric matrix may have entries, the diagonal among them. It passes between a
/// cone's packed rows and a SparseMatrix with both triangles, and reads no other row.
class Pattern {
 public:
  /// `rows` ascend. Nothing if loops over so many entries would not beat BLAS.
  [[nodiscard]] static std::optional<Pattern> of(Index order, std::span<const int> rows);

  /// The matrix that v packs. It lives here until the next call.
  const SparseMatrix& unpack(const double* v);
  [[nodiscard]] const SparseMatrix& matrix() const { return matrix_; }

  /// Packs the symmetric part of the matrix that has these entries in place of `matrix`'s.
  void pack(const Vector& entries, double* v) const;

  [[nodiscard]] const std::vector<int>& rows() const { return rows_; }

 private:
  Pattern(Index order, std::span<const int> rows);

  std::vector<int> rows_;
  SparseMatrix matrix_;
  std::vector<std::pair<int, int>> entries_;  // of each row: its place and its mirror image's
};

}  // namespace saddle::internal
