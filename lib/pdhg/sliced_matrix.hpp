// A matrix laid out for products: sliced ELLPACK (Kreutzer and others, SIAM J. Sci. Comput. 36,
// 2014). Lines of like length lie eight abreast, so that short ones cost no mispredicted branch.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/parallel.hpp"

namespace saddle::internal::pdhg {

/// The order in which rows, or columns, are swept. Vectors are kept in it, padded to whole slices.
struct LineOrder {
  static constexpr int abreast = 8;

  explicit LineOrder(const std::vector<int>& line_lengths);

  [[nodiscard]] Index size() const { return std::ssize(lengths); }
  [[nodiscard]] Vector arranged(const Vector& natural) const;
  void restore(const Vector& arranged, Vector& natural) const;

  std::vector<int> place;    ///< of each line
  std::vector<int> lengths;  ///< by place
  int long_lines = 0;        ///< they come first, and each fills slices of its own
};

class SlicedMatrix {
 public:
  enum class Lines { rows, columns };

  SlicedMatrix(const SparseMatrix& A, Lines lines, const LineOrder& rows, const LineOrder& columns);

  /// Multiplies each line by x, and calls use(first, count, products) on each tile of lines, in
  /// parallel, while its products are still in the cache.
  template <class Use>
  void sweep(const Vector& x, int threads, const Use& use) const {
    parallel_tiles(threads, std::ssize(tiles_) - 1, tiles_for_a_thread,
                   [&](Index begin, Index end) {
                     std::array<double, most_tile_lines> products;
                     for (Index t = begin; t < end; ++t) {
                       multiply(tiles_[t], tiles_[t + 1], x.data(), products.data());
                       use(tiles_[t], tiles_[t + 1] - tiles_[t], products.data());
                     }
                   });
  }

  /// What a sweep reads of the matrix.
  [[nodiscard]] double bytes() const;

 private:
  static constexpr int most_tile_lines = 256;
  static constexpr Index tiles_for_a_thread = 8;

  void lay_out(const LineOrder& order);
  void multiply(int first, int end, const double* x, double* products) const;
  template <class Value>
  void multiply(const Value* values, int first, int end, const double* x, double* products) const;

  int long_lines_ = 0;
  std::vector<std::int64_t> start_;  // of each long line, and then of each slice
  std::vector<int> tiles_;           // their first lines
  std::vector<int> indices_;
  std::vector<double> values_;
  std::vector<float> narrow_values_;  // in place of those, where that loses nothing
};

}  // namespace saddle::internal::pdhg
