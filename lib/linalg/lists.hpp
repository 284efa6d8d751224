#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace saddle::internal {

/// Lists laid end to end.
template <class T>
struct Lists {
  [[nodiscard]] std::size_t count() const { return start.size() - 1; }
  [[nodiscard]] std::span<const T> operator[](std::size_t list) const {
    return {items.data() + start[list], items.data() + start[list + 1]};
  }

  /// Builds so many lists by calling `enumerate(add)` twice; add(list, item) appends.
  template <class Enumerate>
  void build(std::size_t lists, const Enumerate& enumerate) {
    start.assign(lists + 2, 0);
    enumerate([&](std::size_t list, const T&) { ++start[list + 2]; });
    for (std::size_t list = 0; list < lists; ++list) start[list + 2] += start[list + 1];
    items.resize(start.back());
    enumerate([&](std::size_t list, const T& item) { items[start[list + 1]++] = item; });
    start.pop_back();
  }

  void append(const Lists& more) {
    for (const std::int64_t end : std::span(more.start).subspan(1))
      start.push_back(std::ssize(items) + end);
    items.insert(items.end(), more.items.begin(), more.items.end());
  }

  std::vector<std::int64_t> start;
  std::vector<T> items;
};

}  // namespace saddle::internal
