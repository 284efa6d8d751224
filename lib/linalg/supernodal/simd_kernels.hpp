// The panel kernels, written once for any vector width. kernels.cpp inlines them into one function
// for each instruction set.
#pragma once

#include <algorithm>
#include <array>
#include <numeric>

#include "core/parallel.hpp"
#include "linalg/supernodal/kernels.hpp"
#include "linalg/wide_vectors.hpp"

namespace saddle::internal {

template <class Lanes, int registers>
struct SimdKernels {
  using Group [[gnu::vector_size(column_group * sizeof(double))]] = double;
  static constexpr int lanes = sizeof(Lanes) / sizeof(double);
  static constexpr int line = in_cache_line<double>;

  // A tile's sums take three quarters of the vector registers, and its operands the rest.
  static constexpr int strip = 3 * lanes;
  static constexpr int tile_columns = registers / 4;

  // Copies one group of rows, times the pivots, into the order in which `subtract_tile` reads it.
  [[gnu::always_inline]] static void pack_group(const double* rows, int stride, int depth,
                                                const double* pivots, double* packed) {
    for (int p = 0; p < depth; ++p, rows += stride, packed += column_group) {
      Group part;
      load(part, rows);
      part *= pivots[p];
      store(packed, part);
    }
  }

  // The product of a strip of `rows` rows and packed groups, and where it goes.
  struct Tile {
    const double* strip_values;
    int stride;
    const double* group;
    int depth;
    int rows;
    int columns;
    std::array<double*, tile_columns> target;
    const int* position;  // of each row in a target column
  };

  // If `fetching`, each step of the product sends for one more column of `wanted`.
  template <int vectors, int columns, bool fetching = false>
  [[gnu::always_inline]] static void subtract_tile(const Tile& tile,
                                                   const DenseBlock& wanted = {}) {
    Lanes sum[columns][vectors] = {};
    const double* a = tile.strip_values;
    const double* b = tile.group;
    const std::ptrdiff_t group_size = column_group * tile.depth;
#pragma GCC unroll 2
    for (int p = 0; p < tile.depth; ++p, a += tile.stride, b += column_group) {
      if constexpr (fetching) __builtin_prefetch(wanted.column(p), 0, 2);
      Lanes part[vectors];
#pragma GCC unroll 4
      for (int v = 0; v < vectors; ++v) load(part[v], a + v * lanes);
#pragma GCC unroll 8
      for (int c = 0; c < columns; ++c) {
        const double weight = b[c / column_group * group_size + c % column_group];
#pragma GCC unroll 4
        for (int v = 0; v < vectors; ++v) sum[c][v] += part[v] * weight;
      }
    }
#pragma GCC unroll 4
    for (int v = 0; v < vectors; ++v) {
      const int* at = tile.position + v * lanes;
      const int rows = std::min(lanes, tile.rows - v * lanes);
      if (rows == lanes && at[lanes - 1] - at[0] == lanes - 1) {
        const int first = at[0];
#pragma GCC unroll 8
        for (int c = 0; c < columns; ++c) {
          if (c >= tile.columns) break;
          Lanes old;
          load(old, tile.target[c] + first);
          store(tile.target[c] + first, old - sum[c][v]);
        }
        continue;
      }
      double spilled[columns][lanes];
#pragma GCC unroll 8
      for (int c = 0; c < columns; ++c) store(spilled[c], sum[c][v]);
      for (int i = 0; i < rows; ++i) {
#pragma GCC unroll 8
        for (int c = 0; c < columns; ++c) {
          if (c < tile.columns) tile.target[c][at[i]] -= spilled[c][i];
        }
      }
    }
  }

  template <int columns>
  [[gnu::always_inline]] static void subtract(const Tile& tile) {
    if constexpr (columns > column_group) {
      if (tile.columns <= column_group) return subtract<column_group>(tile);
    }
    if (tile.rows > 2 * lanes) {
      subtract_tile<3, columns>(tile);
    } else if (tile.rows > lanes) {
      subtract_tile<2, columns>(tile);
    } else {
      subtract_tile<1, columns>(tile);
    }
  }

  [[gnu::always_inline]] static void pack_strip(const DenseBlock& source, int first,
                                                double* packed) {
    for (int p = 0; p < source.width; ++p, packed += strip) {
      for (int v = 0; v < strip; v += lanes) {
        Lanes part;
        load(part, source.column(p) + first + v);
        store(packed + v, part);
      }
    }
  }

  [[gnu::always_inline]] static void update(const DenseBlock& source, const double* pivots,
                                            int columns, const int* position,
                                            const DenseBlock& target, double* scratch) {
    const int depth = source.width;
    double* packed_strip = scratch;
    double* groups = scratch + strip * widest_panel;
    for (int j = 0; j < columns; j += column_group) {
      pack_group(source.values + j, source.stride, depth, pivots, groups + j * depth);
    }
    const bool reused = columns > 3 * tile_columns && depth > 8;
    for (int i = 0; i < source.height; i += strip) {
      const int rows = std::min(strip, source.height - i);
      Tile tile{source.values + i, source.stride, groups, depth, rows, 0, {}, position + i};
      // A strip that is read often enough is first made contiguous. Its first tiles each send for a
      // line of every column of the next strip: asking for all at once would stall the arithmetic.
      int ahead = 0;
      if (reused && rows == strip) {
        pack_strip(source, i, packed_strip);
        tile.strip_values = packed_strip;
        tile.stride = strip;
        ahead = std::min(2 * strip, source.height - i) - 1;
      }
      for (int j = 0; j < std::min(columns, i + rows); j += tile_columns, ahead -= line) {
        tile.group = groups + j * depth;
        tile.columns = std::min(tile_columns, columns - j);
#pragma GCC unroll 8
        for (int c = 0; c < tile_columns; ++c) {
          tile.target[c] = target.column(position[std::min(j + c, columns - 1)]);
          for (int row = rows - 1; row >= 0; row -= line) {
            __builtin_prefetch(tile.target[c] + position[i + row], 1);
          }
        }
        if (ahead >= strip) {
          subtract_tile<3, tile_columns, true>(
              tile, {source.values + i + ahead, 1, depth, source.stride});
        } else {
          subtract<tile_columns>(tile);
        }
      }
    }
  }

  // y = (y − Σ weight[c]·column c) × scale on rows [begin, end), over the first `count` columns.
  template <int count>
  [[gnu::always_inline]] static void combine(double* y, const double* columns, int stride,
                                             const double* weight, double scale, int begin,
                                             int end) {
    std::array<double, column_group> w{};
    std::copy_n(weight, count, w.begin());
    int i = begin;
    for (; i + lanes <= end; i += lanes) {
      Lanes sum, part;
      load(sum, y + i);
#pragma GCC unroll 4
      for (int c = 0; c < count; ++c) {
        load(part, columns + c * stride + i);
        sum -= part * w[c];
      }
      store(y + i, sum * scale);
    }
    for (; i < end; ++i) {
      double sum = y[i];
#pragma GCC unroll 4
      for (int c = 0; c < count; ++c) sum -= columns[c * stride + i] * w[c];
      y[i] = sum * scale;
    }
  }

  // Subtracts, from rows [begin, end) of the group at column j, what the columns before it give.
  [[gnu::always_inline]] static void update_group(const DenseBlock& panel, int j, int begin,
                                                  int end, const double* group) {
    static constexpr auto consecutive = [] {
      std::array<int, strip> positions{};
      std::iota(positions.begin(), positions.end(), 0);
      return positions;
    }();
    const int columns = std::min(column_group, panel.width - j);
    for (int i = begin; i < end && j > 0; i += strip) {
      Tile tile{panel.values + i,         panel.stride, group, j,
                std::min(strip, end - i), columns,      {},    consecutive.data()};
      for (int c = 0; c < columns; ++c) tile.target[c] = panel.column(j + c) + i;
      subtract<column_group>(tile);
    }
  }

  // Finishes rows [begin, end) of column j + c, given the group's earlier columns. With `counts`,
  // the column's pivot is found first.
  template <int c>
  [[gnu::always_inline]] static void finish_column(const DenseBlock& panel, int j, int begin,
                                                   int end, const signed char* signs,
                                                   const PivotRule& rule, double* pivots,
                                                   PivotCounts* counts) {
    const int own = j + c;
    if (own >= panel.width) return;
    std::array<double, column_group> weight{};
    double pivot = panel.column(own)[own];
    for (int k = 0; k < c; ++k) {
      weight[k] = panel.column(j + k)[own] * pivots[j + k];
      pivot -= weight[k] * panel.column(j + k)[own];
    }
    if (counts != nullptr) pivots[own] = counts->admit(pivot, signs[own], rule);
    combine<c>(panel.column(own), panel.column(j), panel.stride, weight.data(), 1 / pivots[own],
               std::max(begin, own + 1), end);
    if constexpr (c + 1 < column_group) {
      finish_column<c + 1>(panel, j, begin, end, signs, rule, pivots, counts);
    }
  }

  // Left-looking by groups of columns, on a band of rows at a time so that it stays in cache. The
  // first band holds the diagonal block, and packs the groups for the rest.
  [[gnu::always_inline]] static void factor(const DenseBlock& panel, const signed char* signs,
                                            const PivotRule& rule, double* pivots,
                                            PivotCounts& counts, double* scratch) {
    const int band = strip * std::max(2, 2 * widest_panel / panel.width);
    for (int begin = 0, end = 0; begin < panel.height; begin = end) {
      const bool first = begin == 0;
      end = std::min(panel.height, (first ? panel.width : begin) + band);
      double* group = scratch;
      for (int j = 0; j < panel.width; group += j * column_group, j += column_group) {
        if (first) pack_group(panel.values + j, panel.stride, j, pivots, group);
        update_group(panel, j, std::max(begin, j), end, group);
        finish_column<0>(panel, j, begin, end, signs, rule, pivots, first ? &counts : nullptr);
      }
    }
  }

  template <int count>
  [[gnu::always_inline]] static void forward_group(const DenseBlock& panel, int j, double* x) {
    for (int c = 1; c < count; ++c) {
      for (int k = 0; k < c; ++k) x[j + c] -= panel.column(j + k)[j + c] * x[j + k];
    }
    combine<count>(x, panel.column(j), panel.stride, x + j, 1, j + count, panel.height);
  }

  template <int count>
  [[gnu::always_inline]] static void backward_group(const DenseBlock& panel, int j, double* x) {
    // From the last row up, which is the direction in which the whole solve moves through memory.
    Lanes sums[count] = {};
    int i = panel.height;
    for (; i - lanes >= j + count; i -= lanes) {
      Lanes known, part;
      load(known, x + i - lanes);
#pragma GCC unroll 4
      for (int c = 0; c < count; ++c) {
        load(part, panel.column(j + c) + i - lanes);
        sums[c] += part * known;
      }
    }
#pragma GCC unroll 4
    for (int c = count - 1; c >= 0; --c) {
      double sum = x[j + c];
#pragma GCC unroll 4
      for (int lane = 0; lane < lanes; ++lane) sum -= sums[c][lane];
      for (int k = i - 1; k > j + c; --k) sum -= panel.column(j + c)[k] * x[k];
      x[j + c] = sum;
    }
  }

  [[gnu::always_inline]] static void forward(const DenseBlock& panel, double* x) {
    int j = 0;
    for (; j + column_group <= panel.width; j += column_group) {
      forward_group<column_group>(panel, j, x);
    }
    if (panel.width - j == 3) forward_group<3>(panel, j, x);
    if (panel.width - j == 2) forward_group<2>(panel, j, x);
    if (panel.width - j == 1) forward_group<1>(panel, j, x);
  }

  [[gnu::always_inline]] static void backward(const DenseBlock& panel, double* x) {
    int j = panel.width / column_group * column_group;
    if (panel.width - j == 3) backward_group<3>(panel, j, x);
    if (panel.width - j == 2) backward_group<2>(panel, j, x);
    if (panel.width - j == 1) backward_group<1>(panel, j, x);
    while ((j -= column_group) >= 0) backward_group<column_group>(panel, j, x);
  }
};

}  // namespace saddle::internal
