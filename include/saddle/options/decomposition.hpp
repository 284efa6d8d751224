#pragma once

#include <vector>

namespace saddle {

/// The label of a variable or a row that belongs to no one block.
inline constexpr int linking = -1;

/// How an LP or QP is cut into blocks. With no labels, its graph is partitioned.
struct DecompositionOptions {
  /// The block of each variable, or of each row, from 0; or `linking`. Either list implies the
  /// other.
  std::vector<int> variable_blocks{};
  std::vector<int> row_blocks{};

  /// Into how many groups the blocks are bundled. By default Saddle chooses, from their sizes.
  int blocks = 0;
};

}  // namespace saddle
