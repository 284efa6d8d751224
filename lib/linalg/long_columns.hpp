#pragma once

#include <algorithm>
#include <vector>

#include "core/parallel.hpp"
#include "linalg/csc.hpp"

namespace saddle::internal {

/// The long columns of a sparse pattern, such as the dense rows in a transposed Jacobian.
///
/// Taken one by one, each would drag a whole vector through the cache, and a few neighbors would
/// keep one thread busy while the others wait. So they are cut into bands of rows, and a thread
/// takes all their pieces in one band. `Sum` is what a piece adds to its column.
template <class Sum>
class LongColumns {
 public:
  /// M is compressed and sorted. Its columns before the `first` are left out.
  explicit LongColumns(const SparseMatrix& M, Index first = 0)
      : bands_(M.rows(), shortest_band),
        shortest_(bands_.count < fewest_bands ? M.rows() + 1 : bands_.count * entries_per_piece) {
    const Csc m(M);
    for (auto j = static_cast<int>(first); j < m.columns; ++j) {
      if (includes(m.count(j))) columns_.push_back(j);
    }
    for (Index band = 0; band <= bands_.count; ++band) {
      for (const int j : columns_) {
        const int* cut =
            std::lower_bound(m.row + m.start[j], m.row + m.start[j + 1], bands_.begin(band));
        cuts_.push_back(static_cast<int>(cut - m.row));
      }
    }
    sums_.resize(columns_.size() * bands_.count);
  }

  /// Whether a column with so many entries is one of them.
  [[nodiscard]] bool includes(Index entries) const { return entries >= shortest_; }

  /// Calls take(j, total) for each, on this thread. The total adds up piece(j, begin, end) over
  /// ranges of the column's entries. Pieces that run at once have no row in common.
  template <class Piece, class Take>
  void add_up(int threads, const Piece& piece, const Take& take) {
    const Index count = std::ssize(columns_);
    if (count == 0) return;
    bands_.for_each(threads, [&](Index band) {
      for (Index c = 0, at = band * count; c < count; ++c, ++at) {
        sums_[at] = piece(columns_[c], cuts_[at], cuts_[at + count]);
      }
    });
    for (Index c = 0; c < count; ++c) {
      for (Index band = 1; band < bands_.count; ++band) sums_[c] += sums_[band * count + c];
      take(columns_[c], sums_[c]);
    }
  }

 private:
  static constexpr Index shortest_band = 4096;
  static constexpr Index fewest_bands = 4;
  static constexpr Index entries_per_piece = 32;  // on average, at least

  Tiles bands_;
  Index shortest_;
  std::vector<int> columns_;
  std::vector<int> cuts_;  // band by band, where each column's piece begins
  std::vector<Sum> sums_;
};

}  // namespace saddle::internal
