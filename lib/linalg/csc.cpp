#include "linalg/csc.hpp"

#include <algorithm>

#include "core/parallel.hpp"
#include "linalg/passes.hpp"

namespace saddle::internal {

void multiply(const SparseMatrix& A, ConstVectorView x, VectorView y) {
  const Csc a(A);
  y.setZero();
  for (int j = 0; j < a.columns; ++j) {
    const double xj = x[j];
    for (int p = a.start[j]; p < a.start[j + 1]; ++p) y[a.row[p]] += a.value[p] * xj;
  }
}

void multiply_with_terms(const SparseMatrix& A, ConstVectorView x, VectorView y, VectorView terms) {
  const Csc a(A);
  y.setZero();
  terms.setZero();
  for (int j = 0; j < a.columns; ++j) {
    const double xj = x[j];
    for (int p = a.start[j]; p < a.start[j + 1]; ++p) {
      const double term = a.value[p] * xj;
      y[a.row[p]] += term;
      terms[a.row[p]] += std::abs(term);
    }
  }
}

void multiply_transposed(const SparseMatrix& A, ConstVectorView x, VectorView y, int threads) {
  const Csc a(A);
  parallel_tiles(threads, a.columns, column_grain(A), [&](Index begin, Index end) {
    for (Index j = begin; j < end; ++j) y[j] = a.dot(j, x.data());
  });
}

void scale(SparseMatrix& A, ConstVectorView rows, ConstVectorView columns) {
  const Csc a(A);
  double* value = A.valuePtr();
  for (int j = 0; j < a.columns; ++j) {
    for (int p = a.start[j]; p < a.start[j + 1]; ++p) value[p] *= rows[a.row[p]] * columns[j];
  }
}

double max_norm(ConstVectorView x) { return pass::max_norm(1, x); }

Index column_grain(const SparseMatrix& A) {
  constexpr Index entries_per_tile = 16'000;  // some 15 µs, several times the cost of a fork
  return std::max<Index>(1, entries_per_tile * A.cols() / (A.nonZeros() + A.cols() + 1));
}

}  // namespace saddle::internal
