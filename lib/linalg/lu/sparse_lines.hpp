#pragma once

#include <algorithm>
#include <span>
#include <vector>

namespace saddle::internal::lu {

struct Entry {
  int index;
  double value;
};

/// The rows or the columns of a sparse matrix, in one pool. Each can grow and shrink.
class SparseLines {
 public:
  [[nodiscard]] std::span<const Entry> operator[](int line) const {
    return {pool_.data() + lines_[line].begin, pool_.data() + lines_[line].end};
  }
  [[nodiscard]] int size() const { return static_cast<int>(lines_.size()); }

  /// The entries stored, with those given up since `clear`.
  [[nodiscard]] int footprint() const { return static_cast<int>(pool_.size()); }

  void clear() {
    lines_.clear();
    pool_.clear();
  }

  /// Starts a new last line, which `push` fills until another line grows.
  void open() { lines_.push_back({footprint(), footprint(), footprint()}); }
  void push(int index, double value) {
    pool_.push_back({index, value});
    lines_.back().limit = ++lines_.back().end;
  }

  /// A full line moves to the end of the pool, with as much room again.
  void append(int line, Entry entry) {
    auto& [begin, end, limit] = lines_[line];
    if (end == limit) {
      const int length = end - begin, moved = footprint();
      pool_.resize(limit = moved + 2 * length + 2);
      std::copy_n(pool_.begin() + begin, length, pool_.begin() + moved);
      begin = moved;
      end = moved + length;
    }
    pool_[end++] = entry;
  }

  /// The entry must be there.
  void remove(int line, int index) {
    int p = lines_[line].begin;
    while (pool_[p].index != index) ++p;
    pool_[p] = pool_[--lines_[line].end];
  }

  void erase(int line) { lines_[line].end = lines_[line].begin; }

  /// Replaces each index by its new number, and drops the entries for which that is negative.
  void renumber(const std::vector<int>& number) {
    for (auto& [begin, end, limit] : lines_) {
      int kept = begin;
      for (int p = begin; p < end; ++p) {
        pool_[kept] = {number[pool_[p].index], pool_[p].value};
        kept += pool_[kept].index >= 0;
      }
      end = kept;
    }
  }

  /// Makes `count` lines by calling `enumerate(add)` twice; add(line, entry) appends.
  template <class Enumerate>
  void build(int count, const Enumerate& enumerate) {
    lines_.assign(count, {});
    enumerate([&](int line, Entry) { ++lines_[line].limit; });
    int total = 0;
    for (auto& [begin, end, limit] : lines_) {
      begin = end = total;
      limit = total += limit;
    }
    pool_.resize(total);
    enumerate([&](int line, Entry entry) { pool_[lines_[line].end++] = entry; });
  }

  /// Becomes the transpose of a square matrix.
  void transpose(const SparseLines& other) {
    build(other.size(), [&](const auto& add) {
      for (int line = 0; line < other.size(); ++line) {
        for (const auto [index, value] : other[line]) add(index, {line, value});
      }
    });
  }

 private:
  struct Line {
    int begin = 0;
    int end = 0;
    int limit = 0;
  };

  std::vector<Line> lines_;
  std::vector<Entry> pool_;
};

}  // namespace saddle::internal::lu
