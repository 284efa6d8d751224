#include "cones/semidefinite/sparse_cholesky.hpp"

#include "cones/semidefinite/strips.hpp"
#include "linalg/ordering/ordering.hpp"

namespace saddle::internal {
namespace {

// Each column of L starts with its diagonal, and each of its rows ends with it.
void substitute(const Csc& rows, const Csc& columns, Slice* strip) {
  for (int j = 0; j < rows.columns; ++j) {
    const int last = rows.start[j + 1] - 1;
    strip[j].combine<-1>(rows, rows.start[j], last, strip, 1 / rows.value[last]);
  }
  for (int j = columns.columns - 1; j >= 0; --j) {
    const int first = columns.start[j];
    strip[j].combine<-1>(columns, first + 1, columns.start[j + 1], strip, 1 / columns.value[first]);
  }
}

}  // namespace

double SparseCholesky::analyze(const SparseMatrix& upper) {
  const EliminationTree tree = order_pivots(upper, Ordering::minimum_fill);
  pivot_of_row_.resize(upper.cols());
  for (int k = 0; k < tree.size(); ++k) pivot_of_row_.indices()[tree.order[k]] = k;
  return static_cast<double>(tree.nonzeros);
}

bool SparseCholesky::factor(const SparseMatrix& upper) {
  SparseMatrix permuted(upper.rows(), upper.cols());
  permuted.selfadjointView<Eigen::Upper>() =
      upper.selfadjointView<Eigen::Upper>().twistedBy(pivot_of_row_);
  cholesky_.compute(permuted);
  if (cholesky_.info() != Eigen::Success || !upper.coeffs().allFinite()) return false;
  rows_ = cholesky_.matrixL().nestedExpression().transpose();
  return true;
}

void SparseCholesky::divide(const Matrix& B, const SparseMatrix& X, double shift, Matrix& quotient,
                            const Context& context, int threads) const {
  const int* pivot = pivot_of_row_.indices().data();
  const Csc x(X), rows(rows_), columns(cholesky_.matrixL().nestedExpression());
  for_each_strip(B, context, threads, [&](Index first, Index count, Slice* given, Slice* strip) {
    for (int j = 0; j < x.columns; ++j)
      (strip[pivot[j]] = {}).combine<+1>(x, x.start[j], x.start[j + 1], given);
    for (Index k = 0; k < count; ++k) strip[pivot[first + k]].add(k, shift);
    substitute(rows, columns, strip);
    for (int j = 0; j < x.columns; ++j) strip[pivot[j]].store(&quotient(first, j), count);
  });
}

void SparseCholesky::apply_scaled(const SparseMatrix& upper, ConstVectorView v,
                                  VectorView product) const {
  Vector x = v;
  cholesky_.matrixU().solveInPlace(x);
  const Vector spread = pivot_of_row_.transpose() * x;
  const Vector image = upper.selfadjointView<Eigen::Upper>() * spread;
  x = pivot_of_row_ * image;
  cholesky_.matrixL().solveInPlace(x);
  product = x;
}

}  // namespace saddle::internal
