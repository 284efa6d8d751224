// Matrix entries as files list them.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "saddle/types.hpp"

namespace saddle::internal {

struct FileEntry {
  int row = 0;
  int column = 0;
  double value = 0;
  std::int64_t line = 0;
};

using FileEntries = std::vector<FileEntry>;

/// Appends the entries of a matrix whose first row becomes `first_row`.
void append_rows(FileEntries& entries, const SparseMatrix& block, Index first_row);

/// Called for each later entry at a position, with the one that came first.
using RepeatHandler = std::function<void(const FileEntry& first, const FileEntry& repeat)>;

/// A sorted, compressed matrix. Entries at one position are added; zeros are dropped.
[[nodiscard]] SparseMatrix assembled(const FileEntries& entries, Index rows, Index columns,
                                     const RepeatHandler& on_repeat = {});

}  // namespace saddle::internal
