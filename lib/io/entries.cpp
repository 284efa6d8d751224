#include "io/entries.hpp"

#include <algorithm>
#include <numeric>
#include <span>

namespace saddle::internal {

void append_rows(FileEntries& entries, const SparseMatrix& block, Index first_row) {
  for (int j = 0; j < block.cols(); ++j) {
    for (SparseMatrix::InnerIterator it(block, j); it; ++it) {
      entries.push_back({static_cast<int>(first_row + it.row()), j, it.value()});
    }
  }
}

SparseMatrix assembled(const FileEntries& entries, Index rows, Index columns,
                       const RepeatHandler& on_repeat) {
  // A counting sort by column. Unlike Eigen's setFromTriplets it needs no work space for each row,
  // of which a semidefinite block has millions, and it can tell where a repeat came from.
  std::vector<std::size_t> next(columns + 1);
  for (const FileEntry& entry : entries) ++next[entry.column + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::vector<const FileEntry*> sorted(entries.size());
  for (const FileEntry& entry : entries) sorted[next[entry.column]++] = &entry;

  SparseMatrix matrix(rows, columns);
  matrix.reserve(std::ssize(entries));
  for (Index j = 0; j < columns; ++j) {
    const std::span column(sorted.begin() + (j == 0 ? 0 : next[j - 1]), sorted.begin() + next[j]);
    std::ranges::sort(column, {}, [](const FileEntry* e) { return std::pair(e->row, e); });
    matrix.startVec(j);
    for (std::size_t k = 0; k < column.size();) {
      const FileEntry& first = *column[k];
      double sum = first.value;
      for (++k; k < column.size() && column[k]->row == first.row; ++k) {
        if (on_repeat) on_repeat(first, *column[k]);
        sum += column[k]->value;
      }
      if (sum != 0) matrix.insertBack(first.row, j) = sum;
    }
  }
  matrix.finalize();
  return matrix;
}

}  // namespace saddle::internal
