// Parallel loops whose results do not depend on the number of threads.
#pragma once

#include <algorithm>
#include <array>
#include <exception>

#include "saddle/types.hpp"

namespace saddle::internal {

/// Calls body(i) for each i below `count`, handing the indices out one at a time. An exception
/// reaches the caller; of several, the one with the lowest index.
template <class Body>
void parallel_for(int threads, Index count, const Body& body) {
  if (threads <= 1 || count <= 1) {
    for (Index i = 0; i < count; ++i) body(i);
    return;
  }
  std::exception_ptr failure;
  Index failed_at = count;
#pragma omp parallel for num_threads(threads) schedule(dynamic)
  for (Index i = 0; i < count; ++i) {
    try {
      body(i);
    } catch (...) {
#pragma omp critical(saddle_parallel_failure)
      if (i < failed_at) {
        failed_at = i;
        failure = std::current_exception();
      }
    }
  }
  if (failure) std::rethrow_exception(failure);
}

/// A cut of [0, size) into at most `most` ranges of at least `grain`, whatever the thread count.
struct Tiles {
  static constexpr Index most = 64;

  Tiles(Index total, Index grain) : size(total), count(std::clamp<Index>(total / grain, 1, most)) {}
  [[nodiscard]] Index begin(Index tile) const { return size * tile / count; }

  Index size;
  Index count;
};

/// Calls body(begin, end) on each tile of [0, size). `grain` items must repay waking a thread.
template <class Body>
void parallel_tiles(int threads, Index size, Index grain, const Body& body) {
  const Tiles tiles(size, grain);
  parallel_for(threads, tiles.count, [&](Index t) { body(tiles.begin(t), tiles.begin(t + 1)); });
}

/// Folds body(begin, end) over the tiles of [0, size) with `combine`, in the tiles' order.
template <class Body, class Combine>
auto parallel_reduce(int threads, Index size, Index grain, const Body& body,
                     const Combine& combine) {
  const Tiles tiles(size, grain);
  if (tiles.count == 1) return body(Index{0}, size);
  std::array<decltype(body(size, size)), Tiles::most> parts{};
  parallel_for(threads, tiles.count,
               [&](Index t) { parts[t] = body(tiles.begin(t), tiles.begin(t + 1)); });
  auto total = parts[0];
  for (Index t = 1; t < tiles.count; ++t) total = combine(total, parts[t]);
  return total;
}

}  // namespace saddle::internal
