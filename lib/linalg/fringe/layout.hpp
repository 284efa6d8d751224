#pragma once

#include <vector>

#include "linalg/fringe/fringe.hpp"

namespace saddle::internal {

/// The symbolic side of a fringe. Its pivots come first, by level, and then those of S.
///
/// Pivots of one level do not touch, so each pass over a level is parallel. Short loops of varying
/// length spend most of their time on mispredicted branches, so neighbors are sorted by length.
struct FringeLayout {
  FringeLayout(const SparseMatrix& upper, const EliminationTree& tree, const FringeLevels& levels);

  /// An entry of the matrix, in the column of its earlier pivot.
  struct Entry {
    int row;
    int source;
  };

  /// Where an entry of L lies in its column, and how many follow it there.
  struct Tail {
    int position;
    int length;
  };

  /// Consecutive pivots that are worth a thread.
  struct Tile {
    int begin;
    int end;
  };

  [[nodiscard]] int size() const { return static_cast<int>(order.size()); }
  [[nodiscard]] int levels() const { return static_cast<int>(level_start.size()) - 2; }
  [[nodiscard]] int fringe_size() const { return level_start[levels()]; }
  [[nodiscard]] int leaves() const { return level_start[1]; }

  std::vector<int> order;        ///< the matrix's row for each pivot
  std::vector<int> level_start;  ///< the pivots of S count as one more level
  Lists<Tile> tiles;             ///< of each level
  Lists<Entry> entries;          ///< of each pivot after the leaves
  std::vector<int> leaf_source;  ///< a leaf's column of L has just the matrix's entries

  /// The fringe's part of L, by columns and by rows.
  std::vector<int> column_start;
  std::vector<int> column_row;
  std::vector<int> row_start;
  std::vector<int> row_column;
  std::vector<Tail> row_tail;

  SparseMatrix complement;  ///< the strict lower triangle of S, unsorted
  EliminationTree complement_tree;

 private:
  [[nodiscard]] std::vector<int> arrange(const EliminationTree& tree, const FringeLevels& levels);
  void trace(const PermutedPattern& matrix, const std::vector<int>& parent);
  void lay_out_complement(const std::vector<int>& parent);
  void sort_rows_by_tail();
  void cut_tiles();
};

}  // namespace saddle::internal
