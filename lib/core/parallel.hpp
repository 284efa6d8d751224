// Parallel loops whose results do not depend on the number of threads.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>

#include "saddle/types.hpp"

namespace saddle::internal {

/// In bytes. Threads that write within one line slow each other.
inline constexpr std::size_t cache_line = 64;

template <class T>
inline constexpr int in_cache_line = cache_line / sizeof(T);

/// A reference to a function object. Unlike std::function it never allocates.
template <class Argument>
class Callback {
 public:
  template <class Body>
  Callback(const Body& body)
      : body_(&body), call_([](const void* held, Argument argument) {
          (*static_cast<const Body*>(held))(argument);
        }) {}

  void operator()(Argument argument) const { call_(body_, argument); }

 private:
  const void* body_;
  void (*call_)(const void*, Argument);
};

/// Calls body(thread) on each of at most `threads` threads. The body must not throw.
void run_team(int threads, Callback<int> body);

/// The same, but a thread whose call has ended joins the parallel loops of the others.
void run_open_team(int threads, Callback<int> body);

/// False within a parallel region, unless that is an open team.
[[nodiscard]] bool may_start_threads();

/// Hands the items out one at a time.
void deal_in_order(int threads, Index count, Callback<Index> body);

/// Gives each thread the same run of tiles each time, which it may still have in its cache. One
/// that is done takes from the ends of the others' runs.
void deal_tiles(int threads, Index count, Callback<Index> body);

/// Calls body(i) for each i below `count`, handing the indices out one at a time. An exception
/// reaches the caller; of several, the one with the lowest index.
template <class Body>
void parallel_for(int threads, Index count, const Body& body) {
  if (threads > 1 && count > 1) return deal_in_order(threads, count, body);
  for (Index i = 0; i < count; ++i) body(i);
}

/// Calls body(i, thread) for each i below `count`. They start in increasing order, so one may wait
/// for any before it. The body must not throw.
template <class Body>
void share_out(int threads, Index count, const Body& body) {
  std::atomic<Index> next = 0;
  const auto take_turns = [&](int thread) {
    for (Index i = next++; i < count; i = next++) body(i, thread);
  };
  if (threads > 1 && count > 1) return run_team(threads, take_turns);
  for (Index i = 0; i < count; ++i) body(i, 0);
}

/// A cut of [0, size) into at most `most` ranges of at least `grain`, whatever the thread count.
struct Tiles {
  static constexpr Index most = 64;

  // An odd count would keep one of two threads waiting.
  Tiles(Index total, Index grain)
      : size(total), count(std::clamp<Index>(total / grain / 2 * 2, 1, most)) {}
  [[nodiscard]] Index begin(Index tile) const { return size * tile / count; }

  /// Calls body(tile) for each, with exceptions as in `parallel_for`.
  template <class Body>
  void for_each(int threads, const Body& body) const {
    if (threads > 1 && count > 1) return deal_tiles(threads, count, body);
    for (Index tile = 0; tile < count; ++tile) body(tile);
  }

  Index size;
  Index count;
};

/// Calls body(begin, end) on each tile of [0, size). `grain` items must repay waking a thread.
template <class Body>
void parallel_tiles(int threads, Index size, Index grain, const Body& body) {
  const Tiles tiles(size, grain);
  tiles.for_each(threads, [&](Index t) { body(tiles.begin(t), tiles.begin(t + 1)); });
}

/// A square of this side can be read by rows and written by columns within the cache.
inline constexpr Index band_width = 16;

/// Calls body(begin, end) on bands of a matrix's columns, for a pass that transposes.
template <class Body>
void for_each_band(int threads, Index columns, const Body& body) {
  constexpr Index fewest_shared = 200;
  const Index count = (columns + band_width - 1) / band_width;
  parallel_for(columns < fewest_shared ? 1 : threads, count, [&](Index from_last) {
    const Index begin = (count - 1 - from_last) * band_width;
    body(begin, std::min(begin + band_width, columns));
  });
}

/// Folds body(begin, end) over the tiles of [0, size) with `combine`, in the tiles' order.
template <class Body, class Combine>
auto parallel_reduce(int threads, Index size, Index grain, const Body& body,
                     const Combine& combine) {
  const Tiles tiles(size, grain);
  if (tiles.count == 1) return body(Index{0}, size);
  std::array<decltype(body(size, size)), Tiles::most> parts{};
  tiles.for_each(threads, [&](Index t) { parts[t] = body(tiles.begin(t), tiles.begin(t + 1)); });
  auto total = parts[0];
  for (Index t = 1; t < tiles.count; ++t) total = combine(total, parts[t]);
  return total;
}

}  // namespace saddle::internal
