#pragma once

#include <cstdint>
#include <vector>

#include "core/context.hpp"
#include "linalg/lists.hpp"
#include "linalg/ordering/ordering.hpp"

namespace saddle::internal {

/// Consecutive columns of L with one pattern, stored as a dense column-major block. Its first
/// `width` rows are its own pivots.
struct Panel {
  int first = 0;
  int width = 0;
  int height = 0;
  int parent = -1;  ///< has all the rows that lie below this panel's own
  std::int64_t rows_at = 0;
  std::int64_t values_at = 0;
};

/// Rows [begin, begin + count) of the source are pivots of the panel that it updates.
struct PanelUpdate {
  int source;
  int begin;
  int count;
};

/// An entry of the matrix, and its place in its panel.
struct PanelEntry {
  int source;
  int offset;
};

/// The symbolic factorization: panels in postorder, and all that a numeric one would look up.
struct PanelLayout {
  /// Heeds the deadline between its passes over the matrix.
  PanelLayout(const SparseMatrix& upper, const EliminationTree& tree, const Context& context);

  [[nodiscard]] const int* rows_of(const Panel& panel) const { return rows.data() + panel.rows_at; }

  [[nodiscard]] bool in_border(const Panel& panel) const { return panel.first >= interior; }

  int interior = 0;        ///< the pivots before the border
  std::vector<int> order;  ///< the matrix's row for each pivot
  std::vector<Panel> panels;
  std::vector<int> rows;  ///< increasing within each panel
  Lists<PanelEntry> entries;
  Lists<PanelUpdate> updates;  ///< that each panel receives, by increasing source
  std::int64_t value_count = 0;
  int greatest_height = 0;
};

}  // namespace saddle::internal
