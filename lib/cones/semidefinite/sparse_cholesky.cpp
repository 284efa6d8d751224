#include "cones/semidefinite/sparse_cholesky.hpp"

#include <utility>

#include "cones/semidefinite/strips.hpp"
#include "linalg/dense.hpp"
#include "linalg/ordering/ordering.hpp"

namespace saddle::internal {
namespace {

// Solves with a sparse factor beat a product with the inverse if it fills less than this share of
// its triangle.
constexpr double greatest_factor_density = 0.7;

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

std::optional<SparseCholesky> SparseCholesky::of(const SparseMatrix& pattern) {
  const SparseMatrix upper = pattern.triangularView<Eigen::Upper>();
  const EliminationTree tree = order_pivots(upper, Ordering::minimum_fill);
  const auto order = static_cast<double>(tree.size());
  if (static_cast<double>(tree.nonzeros) > greatest_factor_density * order * (order + 1) / 2)
    return std::nullopt;
  return SparseCholesky(upper, tree);
}

// A row of the factor holds the pivots on the paths from its entries in the matrix up the tree.
SparseCholesky::SparseCholesky(const SparseMatrix& upper, const EliminationTree& tree)
    : row_of_pivot_(tree.order),
      pivot_of_row_(inverse_permutation(tree.order)),
      work_(tree.size()) {
  const int order = tree.size();
  int head = order;
  while (head >= together && tree.count[head - together] > full_share * (order - head + together))
    head -= together;
  tail_.resize(order - head, order - head);

  const PermutedPattern matrix(upper, tree.order);
  columns_.resize(order, head);
  int* start = columns_.outerIndexPtr();
  for (int j = 0; j < head; ++j) start[j + 1] = start[j] + tree.count[j];
  columns_.resizeNonZeros(start[head]);
  columns_.coeffs().setZero();
  std::vector<int> next(start, start + head), last_row(head, -1);
  for (int i = 0; i < order; ++i) {
    const auto climb = [&](int j) {
      for (; j >= 0 && j <= i && j < head && std::exchange(last_row[j], i) != i; j = tree.parent[j])
        columns_.innerIndexPtr()[next[j]++] = i;
    };
    climb(i);
    for (int p = matrix.start[i]; p < matrix.start[i + 1]; ++p) climb(matrix.row[p]);
  }
  rows_ = columns_.transpose();
}

// Left-looking. Each column of the head starts with its diagonal, and each of its rows ends with
// it.
bool SparseCholesky::factor(const SparseMatrix& S) {
  const Csc matrix(S), columns(columns_), rows(rows_);
  double *by_column = columns_.valuePtr(), *by_row = rows_.valuePtr();
  std::vector<int> next(columns.start, columns.start + head());  // the entry in the row at hand
  for (int j = 0; j < matrix.columns; ++j) {
    const bool in_head = j < head();
    if (!in_head || j == 0) work_.setZero();
    for (int p = matrix.start[row_of_pivot_[j]]; p < matrix.start[row_of_pivot_[j] + 1]; ++p)
      work_[pivot_of_row_[matrix.row[p]]] = matrix.value[p];
    const int end = rows.start[j + 1] - (in_head ? 1 : 0);
    for (int e = rows.start[j]; e < end; ++e) {
      const int k = rows.row[e];
      const double weight = by_row[e] = by_column[++next[k]];
      for (int p = next[k]; p < columns.start[k + 1]; ++p)
        work_[columns.row[p]] -= weight * by_column[p];
    }
    if (!in_head) {
      tail_.col(j - head()) = work_.tail(tail_.rows());
      continue;
    }
    if (!(work_[j] > 0 && work_[j] < infinity)) return false;
    const double root = by_row[end] = std::sqrt(work_[j]);
    for (int p = columns.start[j]; p < columns.start[j + 1]; ++p)
      by_column[p] = std::exchange(work_[columns.row[p]], 0) / root;
  }
  if (!dense::cholesky(tail_)) return false;
  const auto size = static_cast<int>(tail_.rows());
  pack_triangle(
      size, [&](int i, int k) { return tail_(i, k); }, tail_forward_);
  pack_triangle(
      size, [&](int i, int k) { return tail_(size - 1 - k, size - 1 - i); }, tail_backward_);
  return true;
}

inline void SparseCholesky::substitute(Slice* strip) const {
  const Csc rows(rows_), columns(columns_);
  const int head = columns.columns, order = rows.columns;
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

void SparseCholesky::invert(Matrix& inverse, const Context& context, int threads) const {
  const int* pivot = pivot_of_row_.data();
  for_each_strip(inverse.rows(), context, threads, [&](const Strip& strip) {
    std::fill_n(strip.spare, inverse.rows(), Slice{});
    for (Index k = 0; k < strip.count; ++k) strip.spare[pivot[strip.first + k]].add(k, 1);
    substitute(strip.spare);
    for (Index j = 0; j < strip.first + strip.count; ++j)
      strip.spare[pivot[j]].store(&inverse(strip.first, j), strip.count);
  });
  dense::mirror_lower(inverse, threads);
}

void SparseCholesky::divide(const Matrix& B, const SparseMatrix& X, const Matrix* addend,
                            Matrix& quotient, const Context& context, int threads) const {
  const int* pivot = pivot_of_row_.data();
  const Csc x(X);
  for_each_strip(B.rows(), context, threads, [&](const Strip& strip) {
    strip.load(B, strip.given);
    for (int j = 0; j < x.columns; ++j) {
      Slice& column = strip.spare[pivot[j]] = {};
      if (addend != nullptr) column.load(&(*addend)(strip.first, j), strip.count);
      column.combine<+1>(x, x.start[j], x.start[j + 1], strip.given);
    }
    substitute(strip.spare);
    for (int j = 0; j < x.columns; ++j)
      strip.spare[pivot[j]].store(&quotient(strip.first, j), strip.count);
  });
}

void SparseCholesky::apply_scaled(const SparseMatrix& D, ConstVectorView v, VectorView product) {
  const Csc matrix(D), rows(rows_), columns(columns_);
  product = v;
  dense::solve_triangular(tail_, product.tail(tail_.rows()), {.transpose = true});
  for (int j = head() - 1; j >= 0; --j) {
    const int first = columns.start[j];
    product[j] =
        (product[j] - columns.dot_entries(first + 1, columns.start[j + 1], product.data())) /
        columns.value[first];
  }
  for (int i = 0; i < matrix.columns; ++i) work_[i] = product[pivot_of_row_[i]];
  for (int j = 0; j < matrix.columns; ++j) {
    const int end = rows.start[j + 1] - (j < head() ? 1 : 0);
    const double rest = matrix.dot(row_of_pivot_[j], work_.data()) -
                        rows.dot_entries(rows.start[j], end, product.data());
    product[j] = j < head() ? rest / rows.value[end] : rest;
  }
  dense::solve_triangular(tail_, product.tail(tail_.rows()));
}

}  // namespace saddle::internal
