// A matrix laid out for products: sliced ELLPACK (Kreutzer and others, SIAM J. Sci. Comput. 36,
// 2014). Lines of like length lie eight abreast, so that short ones cost no mispredicted branch.
// They are sorted only within a tile, so vectors keep their order, and the matrix its locality.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/parallel.hpp"
#include "linalg/wide_vectors.hpp"

namespace saddle::internal::pdhg {

class SlicedMatrix {
 public:
  /// `columns_in_place` makes no copy, and reads the matrix, which must then outlive this.
  enum class Lines { rows, columns, columns_in_place };

  SlicedMatrix(const SparseMatrix& A, Lines lines);

  /// Multiplies each line by x, and calls use(first, count, products) on each tile of lines, in
  /// parallel, while its products are still in the cache.
  template <bool magnitudes = false, class Use>
  void sweep(const Vector& x, int threads, const Use& use) const {
    const Index count = std::ssize(tiles_) - 1;
    parallel_tiles(
        count < fewest_shared_tiles ? 1 : threads, count, 1, [&](Index begin, Index end) {
          std::array<double, most_tile_lines> products;
          for (Index t = begin; t < end; ++t) {
            multiply_tile<magnitudes>(t, x.data(), products.data());
            with_wide_vectors(
                [&] { use(tiles_[t].line, tiles_[t + 1].line - tiles_[t].line, products.data()); });
          }
        });
  }

  /// Multiplies each line, or the magnitudes of its entries, by x. For the second, x ≥ 0.
  template <bool magnitudes = false>
  void multiply(const Vector& x, Vector& products, int threads) const {
    sweep<magnitudes>(x, threads, [&](int first, int count, const double* part) {
      std::copy_n(part, count, &products[first]);
    });
  }

  [[nodiscard]] Index lines() const { return tiles_.back().line; }

  /// What a sweep reads of the matrix.
  [[nodiscard]] double bytes() const;

 private:
  static constexpr int most_tile_lines = 1024;
  static constexpr Index fewest_shared_tiles = 4;

  // Its long lines come first, and each is a slice of its own.
  struct Tile {
    int line = 0;
    int slice = 0;
    int long_lines = 0;
  };

  void cut_into_tiles(const std::vector<int>& lengths);
  [[nodiscard]] std::vector<std::int64_t> lay_out(const std::vector<int>& lengths);
  template <bool magnitudes>
  void multiply_tile(Index tile, const double* x, double* products) const;
  template <bool magnitudes, class Value>
  void multiply_slices(const Value* values, Index tile, const double* x, double* products) const;

  const SparseMatrix* in_place_ = nullptr;
  std::vector<Tile> tiles_;           // and one past the last
  std::vector<std::uint16_t> order_;  // of each tile's lines, from the longest
  std::vector<std::int64_t> start_;   // of each slice
  std::vector<unsigned> indices_;
  std::vector<double> values_;
  std::vector<float> narrow_values_;  // in place of those, where that loses nothing
};

}  // namespace saddle::internal::pdhg
