#include "linalg/fringe/layout.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <numeric>
#include <utility>

namespace saddle::internal {
namespace {

// Neighbors are sorted only within windows, so that vectors are still read nearly in order.
constexpr int sorting_window = 1024;
constexpr int longest_sorted = 31;

// Some 20 µs of a solve.
constexpr int entries_in_tile = 12'000;

// Calls place(new, old) for each of `count` items, to sort them stably by key(old) within windows.
template <class Key, class Place>
void sort_in_windows(int count, int window, const Key& key, const Place& place) {
  for (int begin = 0; begin < count; begin += window) {
    const int end = std::min(count, begin + window);
    std::array<int, longest_sorted + 2> next{begin};
    for (int k = begin; k < end; ++k) ++next[std::min(key(k), longest_sorted) + 1];
    std::partial_sum(next.begin(), next.end(), next.begin());
    for (int k = begin; k < end; ++k) place(next[std::min(key(k), longest_sorted)]++, k);
  }
}

}  // namespace

FringeLayout::FringeLayout(const SparseMatrix& upper, const EliminationTree& tree,
                           const FringeLevels& levels) {
  const std::vector<int> node_of = arrange(tree, levels);
  const std::vector<int> pivot_of = inverse_permutation(node_of);
  const int first = fringe_size();
  std::vector<int> parent(size());
  std::int64_t stored = 0;
  column_start.reserve(first + 1);
  column_start = {0};
  for (int k = 0; k < size(); ++k) {
    const int above = tree.parent[node_of[k]], count = tree.count[node_of[k]];
    parent[k] = above < 0 ? -1 : pivot_of[above];
    if (k < first) {
      column_start.push_back(static_cast<int>(stored += count - 1));
    } else {
      complement_tree.append(k - first, above < 0 ? -1 : parent[k] - first, count);
    }
  }
  complement_tree.border = tree.border;
  if (stored > std::numeric_limits<int>::max()) throw std::bad_alloc();
  trace(PermutedPattern(upper, order), parent);
  lay_out_complement(parent);
  sort_rows_by_tail();
  cut_tiles();
}

// Returns the tree's node for each pivot.
std::vector<int> FringeLayout::arrange(const EliminationTree& tree, const FringeLevels& levels) {
  const int top = std::ranges::max(levels) + 1;
  const std::vector<int> node_of_row = inverse_permutation(tree.order);
  // The leaves are most of the matrix, and follow its own order; the rest follow the tree's.
  Lists<int> by_level;
  by_level.build(top + 1, [&](const auto& add) {
    for (int k = 0; k < tree.size(); ++k) {
      if (levels[node_of_row[k]] == 0) add(0, node_of_row[k]);
      if (levels[k] != 0) add(levels[k] < 0 ? top : levels[k], k);
    }
  });
  level_start.assign(by_level.start.begin(), by_level.start.end());
  std::vector<int> node_of = by_level.items;
  for (int level = 0; level < top; ++level) {
    const std::span<const int> nodes = by_level[level];
    sort_in_windows(
        std::ssize(nodes), sorting_window, [&](int k) { return tree.count[nodes[k]]; },
        [&](int to, int from) { node_of[level_start[level] + to] = nodes[from]; });
  }
  order.resize(tree.size());
  for (int k = 0; k < tree.size(); ++k) order[k] = tree.order[node_of[k]];
  return node_of;
}

// A row of L holds the pivots on the paths from its entries in the matrix up the tree.
void FringeLayout::trace(const PermutedPattern& matrix, const std::vector<int>& parent) {
  const int first = fringe_size(), stored = column_start.back();
  column_row.resize(stored);
  row_column.resize(stored);
  row_tail.resize(stored);
  leaf_source.resize(column_start[leaves()]);
  row_start.assign(size() + 1, 0);
  std::vector<int> next = column_start, seen_in_row(first, -1);
  for (int k = leaves(), e = 0; k < size(); row_start[++k] = e) {
    for (int p = matrix.start[k]; p < matrix.start[k + 1]; ++p) {
      int j = matrix.row[p];
      if (j < leaves()) leaf_source[next[j]] = matrix.source[p];
      for (; j < std::min(first, k) && std::exchange(seen_in_row[j], k) != k; j = parent[j]) {
        const int position = next[j]++;
        column_row[position] = k;
        row_column[e] = j;
        row_tail[e++] = {position, column_start[j + 1] - position - 1};
      }
    }
  }
  entries.build(size() - leaves(), [&](const auto& add) {
    for (int k = leaves(); k < size(); ++k) {
      for (int p = matrix.start[k]; p < matrix.start[k + 1]; ++p) {
        if (matrix.row[p] >= leaves()) add(matrix.row[p] - leaves(), Entry{k, matrix.source[p]});
      }
    }
  });
}

// The columns at the top of the fringe have the rows of all those below them.
void FringeLayout::lay_out_complement(const std::vector<int>& parent) {
  const int first = fringe_size(), rest = size() - first;
  complement.resize(rest, rest);
  std::vector<int> rows, found(rest + 1), seen_in_column(rest, -1);
  for (int j = 0; j < rest; ++j) {
    int count = 0;
    const auto include = [&](int row) {
      found[count] = row - first;
      count += std::exchange(seen_in_column[row - first], j) != j ? 1 : 0;
    };
    for (const Entry& entry : entries[first + j - leaves()]) include(entry.row);
    const int most = complement_tree.count[j] - 1;
    for (int e = row_start[first + j]; e < row_start[first + j + 1] && count < most; ++e) {
      if (parent[row_column[e]] < first) continue;
      const auto [position, length] = row_tail[e];
      for (int p = 1; p <= length; ++p) include(column_row[position + p]);
    }
    rows.insert(rows.end(), found.begin(), found.begin() + count);
    if (rows.size() > std::numeric_limits<int>::max()) throw std::bad_alloc();
    complement.outerIndexPtr()[j + 1] = static_cast<int>(rows.size());
  }
  complement.resizeNonZeros(std::ssize(rows));
  std::ranges::copy(rows, complement.innerIndexPtr());
}

void FringeLayout::sort_rows_by_tail() {
  constexpr int shortest_row = 12, window = 256;
  std::vector<int> columns;
  std::vector<Tail> tails;
  for (int k = leaves(); k < size(); ++k) {
    const int begin = row_start[k], length = row_start[k + 1] - begin;
    if (length < shortest_row) continue;
    columns.assign(&row_column[begin], &row_column[begin] + length);
    tails.assign(&row_tail[begin], &row_tail[begin] + length);
    sort_in_windows(
        length, window, [&](int e) { return tails[e].length; },
        [&](int to, int from) {
          row_column[begin + to] = columns[from];
          row_tail[begin + to] = tails[from];
        });
  }
}

void FringeLayout::cut_tiles() {
  tiles.start = {0};
  for (int level = 0; level <= levels(); ++level) {
    int work = entries_in_tile;
    for (int k = level_start[level]; k < level_start[level + 1]; ++k) {
      if (work >= entries_in_tile) {
        tiles.items.push_back({k, k});
        work = 0;
      }
      ++tiles.items.back().end;
      work += 2 + row_start[k + 1] - row_start[k];
      if (level < levels()) work += column_start[k + 1] - column_start[k];
    }
    tiles.start.push_back(std::ssize(tiles.items));
  }
}

}  // namespace saddle::internal
