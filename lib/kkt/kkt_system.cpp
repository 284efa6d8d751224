#include "kkt/kkt_system.hpp"

#include <algorithm>
#include <limits>
#include <new>
#include <numeric>

#include "linalg/csc.hpp"
#include "linalg/passes.hpp"

namespace saddle::internal {
namespace {

// The upper triangle: column j holds P's entries above the diagonal, and column n + i row i of A.
SparseMatrix kkt_pattern(const SparseMatrix& P, const SparseMatrix& A) {
  const Csc hessian(P);
  const Csc jacobian(A);
  const int n = hessian.columns;
  const Index size = n + A.rows();
  if (P.nonZeros() / 2 + A.nonZeros() + 2 * size > std::numeric_limits<int>::max()) {
    throw std::bad_alloc();
  }
  SparseMatrix upper(size, size);
  int* start = upper.outerIndexPtr();
  std::fill_n(start + 1, size, 1);
  for (int j = 0; j < n; ++j) {
    const int* rows = hessian.row + hessian.start[j];
    start[j + 1] += static_cast<int>(std::lower_bound(rows, rows + hessian.count(j), j) - rows);
  }
  for (Index p = 0; p < A.nonZeros(); ++p) ++start[n + jacobian.row[p] + 1];
  std::partial_sum(start, start + size + 1, start);

  upper.resizeNonZeros(start[size]);
  upper.coeffs().setZero();
  int* row = upper.innerIndexPtr();
  std::vector<int> next(start + n, start + size);
  for (int j = 0; j < n; ++j) {
    std::copy_n(hessian.row + hessian.start[j], start[j + 1] - start[j] - 1, row + start[j]);
    for (int p = jacobian.start[j]; p < jacobian.start[j + 1]; ++p) {
      row[next[jacobian.row[p]]++] = j;
    }
  }
  for (int j = 0; j < size; ++j) row[start[j + 1] - 1] = j;
  return upper;
}

Signs kkt_signs(Index variables, Index rows) {
  Signs signs(variables + rows, -1);
  std::fill_n(signs.begin(), variables, 1);
  return signs;
}

}  // namespace

KktSystem::KktSystem(const SparseMatrix& P, const SparseMatrix& A, Context& context,
                     int expected_factorizations, const Partition& partition, LayOut when)
    : SymmetricSystem(kkt_pattern(P, A), kkt_signs(P.cols(), A.rows()), context,
                      expected_factorizations, partition, when),
      next_in_row_(A.rows()) {
  set_hessian(P);
  set_jacobian(A);
}

void KktSystem::set_hessian(const SparseMatrix& P) {
  const Csc hessian(P);
  const Csc kkt(upper());
  double* entries = values().data();
  pass::each(threads(), hessian.columns, [&](Index j) {
    const int above = kkt.count(j) - 1;
    const int after = hessian.start[j] + above;
    std::copy_n(hessian.value + hessian.start[j], above, entries + kkt.start[j]);
    const bool present = after < hessian.start[j + 1] && hessian.row[after] == j;
    entries[kkt.start[j] + above] = present ? hessian.value[after] : 0;
  });
}

void KktSystem::set_jacobian(const SparseMatrix& A) {
  const Csc jacobian(A);
  std::copy_n(upper().outerIndexPtr() + A.cols(), A.rows(), next_in_row_.begin());
  const std::span<double> entries = values();
  for (Index p = 0; p < A.nonZeros(); ++p) {
    entries[next_in_row_[jacobian.row[p]]++] = jacobian.value[p];
  }
}

void KktSystem::set_diagonals(ConstVectorView primal, ConstVectorView dual) {
  pass::assign(threads(), added_diagonal().head(primal.size()), primal);
  pass::assign(threads(), added_diagonal().tail(dual.size()), -dual);
}

void KktSystem::multiply_with(const SparseMatrix& P, const SparseMatrix& A, ConstVectorView x,
                              VectorView y) {
  const Csc hessian(P), jacobian(A), kkt(upper());
  const Index n = A.cols();
  const double *added = added_diagonal().data(), *of_rows = x.data() + n;
  const bool is_linear = P.nonZeros() == 0;
  LongColumns<double>& long_rows = long_columns();
  parallel_tiles(threads(), size(), column_grain(upper()), [&](Index begin, Index end) {
    for (Index j = begin; j < std::min(end, n); ++j) {
      y[j] =
          added[j] * x[j] + jacobian.dot(j, of_rows) + (is_linear ? 0 : hessian.dot(j, x.data()));
    }
    for (Index j = std::max(begin, n); j < end; ++j) {
      y[j] = added[j] * x[j] + (long_rows.includes(kkt.count(j)) ? 0 : kkt.dot(j, x.data()));
    }
  });
  long_rows.add_up(
      threads(),
      [&](int /*j*/, int begin, int end) { return kkt.dot_entries(begin, end, x.data()); },
      [&](int j, double sum) { y[j] += j < n ? 0 : sum; });
}

}  // namespace saddle::internal
