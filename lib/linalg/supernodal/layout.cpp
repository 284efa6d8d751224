#include "linalg/supernodal/layout.hpp"

#include <algorithm>
#include <limits>
#include <new>
#include <numeric>
#include <utility>

#include "linalg/supernodal/alignment.hpp"
#include "linalg/supernodal/amalgamation.hpp"
#include "linalg/supernodal/kernels.hpp"

namespace saddle::internal {
namespace {

// Cuts each supernode into a chain of panels of about equal width. Its children hang on the first.
std::vector<Panel> cut_into_panels(const Supernodes& supernodes) {
  std::vector<Panel> panels;
  std::vector<int> first_panel;
  for (std::size_t s = 0; s < supernodes.parent.size(); ++s) {
    first_panel.push_back(static_cast<int>(panels.size()));
    const int end = supernodes.first[s + 1];
    for (int first = supernodes.first[s]; first < end; first += panels.back().width) {
      const int pieces = (end - first + widest_panel - 1) / widest_panel;
      const int even = round_up((end - first + pieces - 1) / pieces, column_group);
      panels.push_back({.first = first,
                        .width = std::min(even, end - first),
                        .parent = static_cast<int>(panels.size()) + 1});
    }
  }
  first_panel.push_back(static_cast<int>(panels.size()));
  for (std::size_t s = 0; s < supernodes.parent.size(); ++s) {
    const int parent = supernodes.parent[s];
    panels[first_panel[s + 1] - 1].parent = parent < 0 ? -1 : first_panel[parent];
  }
  return panels;
}

// Row by row, calls on_row(panel, row) for each panel that has the row below its own pivots, and
// on_entry(panel, row, p) for each entry p of the matrix. A row's panels are those on the paths
// from its entries up to its own panel.
template <class OnRow, class OnEntry>
void trace_panel_rows(const PermutedPattern& matrix, const std::vector<Panel>& panels,
                      const std::vector<int>& panel_of, const OnRow& on_row,
                      const OnEntry& on_entry) {
  std::vector<int> last_row(panels.size(), -1);
  for (int row = 0; row < std::ssize(panel_of); ++row) {
    last_row[panel_of[row]] = row;
    for (int p = matrix.start[row]; p < matrix.start[row + 1]; ++p) {
      const int home = panel_of[matrix.row[p]];
      for (int s = home; last_row[s] != row; s = panels[s].parent) {
        last_row[s] = row;
        on_row(s, row);
      }
      on_entry(home, row, p);
    }
  }
}

}  // namespace

PanelLayout::PanelLayout(const SparseMatrix& upper, const EliminationTree& tree,
                         const Context& context)
    : interior(tree.size() - tree.border) {
  Supernodes supernodes = amalgamate(tree);
  align_rows(upper, tree, supernodes);
  context.checkpoint();
  panels = cut_into_panels(supernodes);
  order = std::move(supernodes.order);
  const PermutedPattern matrix(upper, order);
  context.checkpoint();

  std::vector<int> panel_of(order.size());
  for (int s = 0; s < std::ssize(panels); ++s) {
    std::fill_n(panel_of.begin() + panels[s].first, panels[s].width, s);
    panels[s].height = panels[s].width;
  }
  trace_panel_rows(
      matrix, panels, panel_of, [&](int s, int) { ++panels[s].height; }, [](int, int, int) {});

  std::vector<int> filled;
  std::int64_t row_count = 0;
  for (Panel& panel : panels) {
    panel.rows_at = std::exchange(row_count, row_count + panel.height);
    panel.values_at = value_count;
    value_count += std::int64_t{panel.width} * panel.height + kernel_overrun;
    greatest_height = std::max(greatest_height, panel.height);
    filled.push_back(panel.width);
  }
  if (greatest_height > std::numeric_limits<int>::max() / widest_panel) throw std::bad_alloc();

  rows.resize(row_count);
  for (const Panel& panel : panels) {
    std::iota(&rows[panel.rows_at], &rows[panel.rows_at] + panel.width, panel.first);
  }
  std::vector<int> offsets(matrix.row.size());
  trace_panel_rows(
      matrix, panels, panel_of,
      [&](int s, int row) { rows[panels[s].rows_at + filled[s]++] = row; },
      [&](int s, int row, int p) {
        const Panel& panel = panels[s];
        const int position = panel_of[row] == s ? row - panel.first : filled[s] - 1;
        offsets[p] = (matrix.row[p] - panel.first) * panel.height + position;
      });
  context.checkpoint();

  entries.build(panels.size(), [&](const auto& add) {
    for (std::size_t p = 0; p < offsets.size(); ++p) {
      add(panel_of[matrix.row[p]], PanelEntry{matrix.source[p], offsets[p]});
    }
  });
  updates.build(panels.size(), [&](const auto& add) {
    for (int s = 0; s < std::ssize(panels); ++s) {
      const int* row = rows_of(panels[s]);
      for (int begin = panels[s].width, end = begin; begin < panels[s].height; begin = end) {
        while (end < panels[s].height && panel_of[row[end]] == panel_of[row[begin]]) ++end;
        add(panel_of[row[begin]], PanelUpdate{s, begin, end - begin});
      }
    }
  });
}

}  // namespace saddle::internal
