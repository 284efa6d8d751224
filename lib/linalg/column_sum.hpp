#pragma once

#include "core/parallel.hpp"
#include "linalg/csc.hpp"

namespace saddle::internal {

/// Weighted sums of a sparse matrix's columns, in parallel and with no transposed copy.
///
/// Each fixed tile of columns adds into a vector of its own, and those are added in order.
class ColumnSum {
 public:
  /// M is compressed, and must outlive this.
  explicit ColumnSum(const SparseMatrix& M)
      : M_(M),
        tiles_(M.cols(), tile_columns(M)),
        partial_(M.rows() + padding, tiles_.count > 1 ? tiles_.count : 0) {}

  /// y = Mx.
  void multiply(ConstVectorView x, VectorView y, int threads) {
    add_up(
        y, threads, [&](Index j) { return x[j]; }, [](double term) { return term; });
  }

  /// y = |M||x|.
  void multiply_magnitudes(ConstVectorView x, VectorView y, int threads) {
    add_up(
        y, threads, [&](Index j) { return x[j]; }, [](double term) { return std::abs(term); });
  }

  /// y = MMᵀx, in one pass over M.
  void multiply_gram(ConstVectorView x, VectorView y, int threads) {
    const Csc m(M_);
    add_up(
        y, threads, [&](Index j) { return m.dot(j, x.data()); }, [](double t) { return t; });
  }

 private:
  static constexpr Index padding = in_cache_line<double>;  // keeps short partial sums apart
  static constexpr Index row_grain = 2048;

  // A tile has a few entries for each row, to repay clearing and adding its vector.
  static Index tile_columns(const SparseMatrix& M) {
    return std::max(column_grain(M), 4 * M.rows() * M.cols() / (M.nonZeros() + 1));
  }

  template <class Weight, class Term>
  void add_up(VectorView y, int threads, const Weight& weight_of, const Term& term_of) {
    const Csc m(M_);
    tiles_.for_each(threads, [&](Index t) {
      double* sum = tiles_.count > 1 ? partial_.col(t).data() : y.data();
      std::fill_n(sum, y.size(), 0.0);
      for (Index j = tiles_.begin(t), end = tiles_.begin(t + 1); j < end; ++j) {
        const double weight = weight_of(j);
        for (int p = m.start[j]; p < m.start[j + 1]; ++p) {
          sum[m.row[p]] += term_of(m.value[p] * weight);
        }
      }
    });
    if (tiles_.count == 1) return;
    parallel_tiles(threads, y.size(), row_grain, [&](Index begin, Index end) {
      auto part = y.segment(begin, end - begin);
      part.setZero();
      for (Index t = 0; t < tiles_.count; ++t) part += partial_.col(t).segment(begin, end - begin);
    });
  }

  const SparseMatrix& M_;
  Tiles tiles_;
  Matrix partial_;
};

}  // namespace saddle::internal
