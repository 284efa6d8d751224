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
  static constexpr Index rows = 4 * quads;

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
    Quad a = part[0], b = part[1], c = part[2], d = part[3];
    for (int p = begin; p < end; ++p) {
      const Quad* other = strip[M.row[p]].part;
      const double weight = sign * M.value[p];
      a += weight * other[0], b += weight * other[1], c += weight * other[2],
          d += weight * other[3];
    }
    part[0] = scale * a, part[1] = scale * b, part[2] = scale * c, part[3] = scale * d;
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
