#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <utility>
#include <vector>

#include "linalg/lu/indexed_vector.hpp"
#include "linalg/lu/sparse_lines.hpp"

namespace saddle::internal::lu {

/// A vector in the order of the pivots, on its way through triangular solves.
///
/// A bit marks each entry that may not be zero. Reading the bits in order visits the nonzeros of a
/// solve as a depth-first search would, in one pass, and skips 64 zeros at a time.
class Substitution {
 public:
  explicit Substitution(int capacity) : values_(capacity), marks_(capacity / word_bits + 1) {}

  [[nodiscard]] double operator[](int k) const { return values_[k]; }
  [[nodiscard]] double take(int k) { return std::exchange(values_[k], 0); }

  void set(int k, double value) {
    values_[k] = value;
    mark(k);
  }

  void subtract(double multiple, std::span<const Entry> line) {
    for (const auto [k, value] : line) set(k, values_[k] - multiple * value);
    touched_ += std::ssize(line) + work_of_visit;
  }

  /// Solves with a triangle whose lines reach later entries. finish(k, value) gives the solution's
  /// entry k. A solve that is expected to be `dense` does without the marks.
  template <class Finish>
  void forward(const SparseLines& triangle, bool dense, const Finish& finish) {
    if (dense) {
      for (int k = 0, end = triangle.size(); k < end; ++k) {
        if (values_[k] == 0) continue;
        const double value = take(k);
        if (std::abs(value) <= cancellation_noise) continue;
        set(k, finish(k, value));
        subtract_unmarked(values_[k], triangle[k]);
      }
      touched_ += triangle.size();
      return;
    }
    for_each_marked([&](int k) {
      const double value = take(k);
      if (std::abs(value) > cancellation_noise)
        subtract(values_[k] = finish(k, value), triangle[k]);
    });
  }

  /// The same for lines that reach earlier entries. Only `finish` sees the solution: this vector is
  /// left zero.
  template <class Finish>
  void backward(const SparseLines& triangle, bool dense, const Finish& finish) {
    if (dense) {
      for (int k = triangle.size() - 1; k >= 0; --k) {
        const double value = take(k);
        if (std::abs(value) > cancellation_noise) subtract_unmarked(finish(k, value), triangle[k]);
      }
      touched_ += triangle.size();
      std::ranges::fill(marks_, 0);
      return;
    }
    for (int word = triangle.size() / word_bits; word >= 0; --word) {
      while (marks_[word] != 0) {
        const int bit = word_bits - 1 - std::countl_zero(marks_[word]), k = word * word_bits + bit;
        marks_[word] ^= Word{1} << bit;
        const double value = take(k);
        if (std::abs(value) > cancellation_noise) subtract(finish(k, value), triangle[k]);
      }
    }
  }

  void copy_to(std::vector<Entry>& entries) {
    entries.clear();
    for_each_marked([&](int k) {
      if (std::abs(values_[k]) > cancellation_noise) entries.push_back({k, values_[k]});
    });
  }

  void clear() {
    for_each_marked([&](int k) { values_[k] = 0; });
    std::ranges::fill(marks_, 0);
  }

  /// About how many entries it has touched in its life.
  [[nodiscard]] std::int64_t work() const { return touched_; }

 private:
  using Word = std::uint64_t;
  static constexpr int word_bits = 64;
  static constexpr int work_of_visit = 8;  // its branches are hard to predict

  void mark(unsigned k) { marks_[k / word_bits] |= Word{1} << (k % word_bits); }

  void subtract_unmarked(double multiple, std::span<const Entry> line) {
    for (const auto [k, value] : line) values_[k] -= multiple * value;
    touched_ += std::ssize(line) + work_of_visit;
  }

  /// In rising order, with those that `visit` marks on the way.
  template <class Visit>
  void for_each_marked(const Visit& visit) {
    for (int word = 0, end = static_cast<int>(marks_.size()); word < end; ++word) {
      for (Word pending = marks_[word]; pending != 0;) {
        const int bit = std::countr_zero(pending);
        visit(word * word_bits + bit);
        pending = marks_[word] & (~Word{1} << bit);
      }
    }
  }

  std::vector<double> values_;
  std::vector<Word> marks_;
  std::int64_t touched_ = 0;
};

}  // namespace saddle::internal::lu
