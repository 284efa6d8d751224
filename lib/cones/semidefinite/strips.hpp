// Sparse operators on the right of a dense matrix. They take a strip of its rows at a time, so that
// each entry of the operator does the work of several vector registers.
#pragma once

#include <algorithm>
#include <vector>

#include "core/context.hpp"
#include "core/parallel.hpp"
#include "linalg/csc.hpp"
#include "linalg/underflow.hpp"
#include "linalg/wide_vectors.hpp"

namespace saddle::internal {

/// One column of a strip.
struct alignas(cache_line) Slice {
  static constexpr int quads = 4;
  static constexpr Index rows = Index{4} * quads;

  /// `count` numbers; any others stay as they are.
  void load(const double* from, Index count) {
    count == rows ? std::memcpy(part, from, sizeof part)
                  : std::memcpy(part, from, count * sizeof(double));
  }
  void store(double* to, Index count) const {
    count == rows ? std::memcpy(to, part, sizeof part)
                  : std::memcpy(to, part, count * sizeof(double));
  }
  void scatter(double* to, Index stride) const {
#pragma GCC unroll 16
    for (Index row = 0; row < rows; ++row) to[row * stride] = part[row / 4][row % 4];
  }
  void add(Index row, double value) { part[row / 4][row % 4] += value; }

  /// Becomes scale·(itself + sign·Σ value·strip[row]), over entries [begin, end) of M.
  template <int sign>
  void combine(const Csc& M, int begin, int end, const Slice* strip, double scale = 1) {
    Quad sum[quads] = {part[0], part[1], part[2], part[3]};
    for (int p = begin; p < end; ++p) {
      const double weight = sign * M.value[p];
#pragma GCC unroll 4
      for (int q = 0; q < quads; ++q) sum[q] += weight * strip[M.row[p]].part[q];
    }
#pragma GCC unroll 4
    for (int q = 0; q < quads; ++q) part[q] = scale * sum[q];
  }

  Quad part[quads] = {};
};

/// Some rows of square matrices, with room for two sets of their columns.
struct Strip {
  [[nodiscard]] bool holds(Index row) const { return row >= first && row < first + count; }

  void load(const Matrix& B, Slice* slices) const {
    for (Index j = 0; j < B.cols(); ++j) slices[j].load(&B(first, j), count);
  }

  /// Column j of the `given` rows times X.
  [[nodiscard]] Slice product(const Csc& X, Index j) const {
    Slice sum;
    sum.combine<+1>(X, X.start[j], X.start[j + 1], given);
    return sum;
  }

  Index first, count;
  Slice *given, *spare;
};

/// Calls body(strip) for each strip of a matrix of this order.
template <class Body>
void for_each_strip(Index order, const Context& context, int threads, const Body& body) {
  constexpr Index strips_per_tile = 3;
  const Index strips = (order + Slice::rows - 1) / Slice::rows;
  parallel_tiles(threads, strips, strips_per_tile, [&](Index begin, Index end) {
    context.checkpoint();
    const AbruptUnderflow underflow;
    std::vector<Slice> slices(2 * order);
    with_wide_vectors([&] {
      for (Index first = begin * Slice::rows; first < end * Slice::rows; first += Slice::rows)
        body(Strip{first, std::min(Slice::rows, order - first), slices.data(),
                   slices.data() + order});
    });
  });
}

}  // namespace saddle::internal
