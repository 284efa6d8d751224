#pragma once

#include <optional>
#include <vector>

#include "linalg/passes.hpp"

namespace saddle::internal::conic {

/// The rows outside which some vectors are zero. A sparse semidefinite cone has few such rows among
/// a great many, and passes that keep to them cost next to nothing.
class Support {
 public:
  /// All of them.
  explicit Support(Index size) : size_(size) {}

  /// These, which ascend; or all, if that is as quick.
  Support(Index size, std::vector<int> rows) : size_(size) {
    if (least_thinning * std::ssize(rows) < size) rows_ = std::move(rows);
  }

  /// Calls body(i) for each. Of all the rows, `grain` are worth a thread.
  template <class Body>
  void each(int threads, const Body& body, Index grain = pass::grain) const {
    if (rows_) return pass::each(threads, std::ssize(*rows_), [&](Index k) { body((*rows_)[k]); });
    parallel_tiles(threads, size_, grain, [&](Index begin, Index end) {
      for (Index i = begin; i < end; ++i) body(i);
    });
  }

  /// target = source, where both are zero in the other rows, or the target's are never read.
  template <class Source>
  void assign(int threads, Vector& target, const Source& source) const {
    if (!rows_) return pass::assign(threads, target, source);
    each(threads, [&](Index i) { target[i] = source.coeff(i); });
  }

  /// Of two vectors, one of which is zero in the other rows.
  [[nodiscard]] double dot(int threads, const Vector& a, const Vector& b) const {
    if (!rows_) return pass::dot(threads, a, b);
    double sum = 0;
    for (const int i : *rows_) sum += a[i] * b[i];
    return sum;
  }

  [[nodiscard]] double max_norm(int threads, const Vector& v) const {
    return rows_ ? pass::max_norm(1, Vector(v(*rows_))) : pass::max_norm(threads, v);
  }

 private:
  static constexpr Index least_thinning = 4;

  Index size_;
  std::optional<std::vector<int>> rows_;
};

}  // namespace saddle::internal::conic
