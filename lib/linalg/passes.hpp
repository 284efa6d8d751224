// Passes over long vectors. One core cannot draw all of the memory's bandwidth, so threads share
// them. An expression may read the entry that it is assigned to, and no other of that vector.
#pragma once

#include <cmath>
#include <functional>

#include "core/parallel.hpp"

namespace saddle::internal::pass {

/// Entries of light work that are worth a thread.
inline constexpr Index grain = 8192;

/// Calls body(i) for each i below `size`.
template <class Body>
void each(int threads, Index size, const Body& body) {
  parallel_tiles(threads, size, grain, [&](Index begin, Index end) {
    for (Index i = begin; i < end; ++i) body(i);
  });
}

/// Calls body(begin, end) on tiles of [0, size) that never part two neighbors with the same key(i).
template <class Key, class Body>
void tiles_by_key(int threads, Index size, const Key& key, const Body& body) {
  const auto next_key = [&](Index i) {
    while (i > 0 && i < size && key(i) == key(i - 1)) ++i;
    return i;
  };
  parallel_tiles(threads, size, grain,
                 [&](Index begin, Index end) { body(next_key(begin), next_key(end)); });
}

/// target = source, for vectors of one size.
template <class Target, class Source>
void assign(int threads, Target&& target, const Source& source) {
  eigen_assert(target.size() == source.size());
  parallel_tiles(threads, source.size(), grain, [&](Index begin, Index end) {
    target.segment(begin, end - begin) = source.segment(begin, end - begin);
  });
}

template <class Target>
void clear(int threads, Target&& target) {
  parallel_tiles(threads, target.size(), grain,
                 [&](Index begin, Index end) { target.segment(begin, end - begin).setZero(); });
}

template <class Source>
[[nodiscard]] double sum(int threads, const Source& source) {
  const auto part = [&](Index begin, Index end) {
    return source.segment(begin, end - begin).sum();
  };
  return parallel_reduce(threads, source.size(), grain, part, std::plus{});
}

template <class A, class B>
[[nodiscard]] double dot(int threads, const A& a, const B& b) {
  return sum(threads, a.cwiseProduct(b));
}

/// ‖source‖∞: 0 if it is empty, NaN if it holds one.
template <class Source>
[[nodiscard]] double max_norm(int threads, const Source& source) {
  if (source.size() == 0) return 0;
  // A sum carries a NaN through, and is far quicker than a maximum that does.
  const auto part = [&](Index begin, Index end) {
    const auto sizes = source.segment(begin, end - begin).cwiseAbs();
    const double total = sizes.sum();
    return std::isnan(total) ? total : sizes.maxCoeff();
  };
  return parallel_reduce(threads, source.size(), grain, part,
                         [](double a, double b) { return a > b || std::isnan(a) ? a : b; });
}

}  // namespace saddle::internal::pass
