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

/// Calls body(first, count, given, spare) for each strip of `count` rows of a square B. `given`
/// holds the strip, and `spare` has room for another.
template <class Body>
void for_each_strip(const Matrix& B, const Context& context, int threads, const Body& body) {
  constexpr Index strips_per_tile = 3;
  const Index order = B.rows(), strips = (order + Slice::rows - 1) / Slice::rows;
  parallel_tiles(threads, strips, strips_per_tile, [&](Index begin, Index end) {
    context.checkpoint();
    const AbruptUnderflow underflow;
    std::vector<Slice> slices(2 * order);
    with_wide_vectors([&] {
      for (Index first = begin * Slice::rows; first < end * Slice::rows; first += Slice::rows) {
        const Index count = std::min(Slice::rows, order - first);
        for (Index j = 0; j < order; ++j) slices[j].load(&B(first, j), count);
        body(first, count, slices.data(), slices.data() + order);
      }
    });
  });
}

}  // namespace saddle::internal
