// Kernels on compressed sparse columns. None allocates.
#pragma once

#include <array>
#include <cmath>

#include "saddle/types.hpp"

namespace saddle::internal {

/// The arrays of a compressed matrix, for loops that Eigen's iterators would slow.
struct Csc {
  explicit Csc(const SparseMatrix& matrix)
      : columns(static_cast<int>(matrix.cols())),
        start(matrix.outerIndexPtr()),
        row(matrix.innerIndexPtr()),
        value(matrix.valuePtr()) {}

  Csc(const int* starts, const int* rows, const double* values)
      : columns(0), start(starts), row(rows), value(values) {}

  [[nodiscard]] int count(Index j) const { return start[j + 1] - start[j]; }

  /// Column j times x.
  [[nodiscard]] double dot(Index j, const double* x) const {
    return dot_entries(start[j], start[j + 1], x);
  }

  /// The same, adding the magnitudes of its terms to `terms`.
  [[nodiscard]] double dot(Index j, const double* x, double& terms) const {
    return dot_entries(start[j], start[j + 1], x, terms);
  }

  /// Those two, for a range of entries.
  [[nodiscard]] double dot_entries(int begin, int end, const double* x) const {
    double sum = 0;
    Index p = begin;
    if (end - begin >= 16) {  // one chain of additions would wait for itself
      std::array<double, 4> part{};
      for (; p + 4 <= end; p += 4) {
        for (int k = 0; k < 4; ++k) part[k] += value[p + k] * x[row[p + k]];
      }
      sum = (part[0] + part[1]) + (part[2] + part[3]);
    }
    for (; p < end; ++p) sum += value[p] * x[row[p]];
    return sum;
  }

  [[nodiscard]] double dot_entries(int begin, int end, const double* x, double& terms) const {
    double sum = 0;
    for (int p = begin; p < end; ++p) {
      const double term = value[p] * x[row[p]];
      sum += term;
      terms += std::abs(term);
    }
    return sum;
  }

  int columns;
  const int* start;
  const int* row;
  const double* value;
};

/// y = Ax.
void multiply(const SparseMatrix& A, ConstVectorView x, VectorView y);

/// y = Ax and terms = |A||x|.
void multiply_with_terms(const SparseMatrix& A, ConstVectorView x, VectorView y, VectorView terms);

/// y = Aᵀx, the faster product: keep a transpose where Ax is needed often. Large ones use threads.
void multiply_transposed(const SparseMatrix& A, ConstVectorView x, VectorView y, int threads = 1);

/// A ← diag(rows) A diag(columns).
void scale(SparseMatrix& A, ConstVectorView rows, ConstVectorView columns);

/// ‖x‖∞: 0 if x is empty, NaN if it holds one.
[[nodiscard]] double max_norm(ConstVectorView x);

/// What its three arrays take.
[[nodiscard]] inline double bytes_of(const SparseMatrix& A) {
  return static_cast<double>((sizeof(int) + sizeof(double)) * A.nonZeros() +
                             sizeof(int) * A.cols());
}

/// The number of columns of A that is worth a thread of its own in a product.
[[nodiscard]] Index column_grain(const SparseMatrix& A);

}  // namespace saddle::internal
