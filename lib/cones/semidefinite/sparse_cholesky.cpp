#include "cones/semidefinite/sparse_cholesky.hpp"

#include "cones/semidefinite/strips.hpp"
#include "linalg/ordering/ordering.hpp"

namespace saddle::internal {
namespace {

// The last columns of a factor are nearly full. Those with this share of their entries count as
// full, and are solved for so many at a time, which makes three times the use of each load.
constexpr double full_share = 0.5;
constexpr int together = 3;

// The entries of a lower triangle, in the order in which `substitute_in_tail` reads them.
template <class Entry>
void pack_triangle(int size, const Entry& entry, std::vector<double>& packed) {
  packed.clear();
  for (int j = 0; j < size; j += together) {
    for (int k = 0; k < j; ++k) {
      for (int i = j; i < j + together; ++i) packed.push_back(entry(i, k));
    }
    for (int i = j; i < j + together; ++i) {
      for (int k = j; k <= i; ++k) packed.push_back(k < i ? entry(i, k) : 1 / entry(i, i));
    }
  }
}

// Unknown k is x[direction·k].
void substitute_in_tail(const double* entry, Slice* x, Index direction, int size) {
  for (int j = 0; j < size; j += together) {
    Quad sums[together][Slice::quads] = {};
    for (int k = 0; k < j; ++k, entry += together) {
#pragma GCC unroll 4
      for (int q = 0; q < Slice::quads; ++q) {
#pragma GCC unroll 3
        for (int i = 0; i < together; ++i) sums[i][q] += entry[i] * x[direction * k].part[q];
      }
    }
#pragma GCC unroll 3
    for (int i = 0; i < together; entry += ++i) {
#pragma GCC unroll 4
      for (int q = 0; q < Slice::quads; ++q) {
        for (int k = 0; k < i; ++k) sums[i][q] += entry[k] * x[direction * (j + k)].part[q];
        Quad& own = x[direction * (j + i)].part[q];
        own = (own - sums[i][q]) * entry[i];
      }
    }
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
  const SparseMatrix& L = cholesky_.matrixL().nestedExpression();
  const Index order = L.cols();
  int size = 0;
  while (size + together <= order && static_cast<double>(Csc(L).count(order - size - together)) >
                                         full_share * (size + together))
    size += together;
  rows_ = L.leftCols(order - size).transpose();
  const Matrix tail = L.bottomRightCorner(size, size);
  pack_triangle(
      size, [&](int i, int k) { return tail(i, k); }, tail_forward_);
  pack_triangle(
      size, [&](int i, int k) { return tail(size - 1 - k, size - 1 - i); }, tail_backward_);
  return true;
}

// Each column of L starts with its diagonal, and each row before the tail ends with it.
inline void SparseCholesky::substitute(Slice* strip) const {
  const Csc rows(rows_), columns(cholesky_.matrixL().nestedExpression());
  const int head = static_cast<int>(rows_.rows()), order = columns.columns;
  for (int j = 0; j < order; ++j) {
    const int end = rows.start[j + 1] - (j < head ? 1 : 0);
    strip[j].combine<-1>(rows, rows.start[j], end, strip, j < head ? 1 / rows.value[end] : 1);
  }
  substitute_in_tail(tail_forward_.data(), strip + head, +1, order - head);
  substitute_in_tail(tail_backward_.data(), strip + order - 1, -1, order - head);
  for (int j = head - 1; j >= 0; --j) {
    const int first = columns.start[j];
    strip[j].combine<-1>(columns, first + 1, columns.start[j + 1], strip, 1 / columns.value[first]);
  }
}

void SparseCholesky::divide(const Matrix& B, const SparseMatrix& X, double shift, Matrix& quotient,
                            const Context& context, int threads) const {
  const int* pivot = pivot_of_row_.indices().data();
  const Csc x(X);
  for_each_strip(B, context, threads, [&](Index first, Index count, Slice* given, Slice* strip) {
    for (int j = 0; j < x.columns; ++j)
      (strip[pivot[j]] = {}).combine<+1>(x, x.start[j], x.start[j + 1], given);
    for (Index k = 0; k < count; ++k) strip[pivot[first + k]].add(k, shift);
    substitute(strip);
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
