#include <utility>

#include "linalg/lu/elimination.hpp"
#include "linalg/lu/indexed_vector.hpp"

namespace saddle::internal::lu {
namespace {

// Searching more lines than a few saves little fill (Zlatev, 1980).
constexpr int lines_searched = 4;

// From this density on, indices cost more than the zeros that they skip.
constexpr double dense_share = 0.4;
constexpr int least_dense_order = 24;

// In touches of an entry: the search and the lists of one step, and a vectorized operation.
constexpr double work_of_step = 150;
constexpr double work_of_dense_entry = 0.25;

int length(const auto& line) { return static_cast<int>(line.size()); }

}  // namespace

void Nucleus::reset(int rows, int columns) {
  row_count_ = rows;
  column_count_ = columns;
  rows_.resize(rows);
  columns_.resize(columns);
  for (auto& row : rows_) row.clear();
  for (auto& column : columns_) column.clear();
  largest_.resize(columns);
  multiplier_.assign(rows, 0);
  entries_ = work_ = 0;
}

void Nucleus::add(int row, int column, double value) {
  columns_[column].push_back({row, value});
  rows_[row].push_back(column);
  ++entries_;
}

double Nucleus::eliminate(PivotRule rule, Steps& steps) {
  rule_ = rule;
  list_lines();
  while (columns_left_ > 0) {
    if (std::min(rows_left_, columns_left_) >= least_dense_order &&
        entries_ > dense_share * rows_left_ * columns_left_) {
      finish_densely(steps);
      break;
    }
    const Pivot pivot = find_pivot();
    if (pivot.row < 0) break;  // only NaN does this
    pivot_on(pivot, steps);
  }
  return work_;
}

void Nucleus::list_lines() {
  const int longest = std::max(row_count_, column_count_);
  row_lists_.reset(row_count_, longest);
  column_lists_.reset(column_count_, longest);
  rows_left_ = columns_left_ = 0;
  for (int r = 0; r < row_count_; ++r) {
    if (rows_[r].empty()) continue;
    row_lists_.insert(r, length(rows_[r]));
    ++rows_left_;
  }
  for (int c = column_count_ - 1; c >= 0; --c) {
    if (columns_[c].empty()) continue;
    ++columns_left_;
    relist_column(c);
  }
}

// Lists a column that has changed, or drops it if nothing in it could be a pivot.
void Nucleus::relist_column(int column) {
  double largest = 0;
  for (const Entry entry : columns_[column]) largest = std::max(largest, std::abs(entry.value));
  largest_[column] = largest;
  if (largest >= rule_.least) return column_lists_.insert(column, length(columns_[column]));
  for (const Entry entry : columns_[column]) {
    remove_from_row(entry.index, column);
    row_lists_.remove(entry.index);
    row_lists_.insert(entry.index, length(rows_[entry.index]));
  }
  columns_[column].clear();
  --columns_left_;
}

void Nucleus::remove_from_row(int row, int column) {
  *std::ranges::find(rows_[row], column) = rows_[row].back();
  rows_[row].pop_back();
  --entries_;
}

void Nucleus::consider(int row, int column, double value, Pivot& best) const {
  const double fill = (length(rows_[row]) - 1.0) * (length(columns_[column]) - 1.0);
  if (fill < best.fill &&
      std::abs(value) >= std::max(rule_.threshold * largest_[column], rule_.least)) {
    best = {row, column, fill};
  }
}

Nucleus::Pivot Nucleus::find_pivot() const {
  Pivot best;
  int searched = 0;
  for (int count = 1; count <= std::max(row_count_, column_count_); ++count) {
    const auto suffices = [&](double least_fill) {
      return best.fill <= least_fill || (++searched >= lines_searched && best.row >= 0);
    };
    for (int c = column_lists_.first(count); c >= 0; c = column_lists_.next(c)) {
      for (const auto [r, value] : columns_[c]) consider(r, c, value, best);
      if (suffices((count - 1.0) * (count - 1.0))) return best;
    }
    for (int r = row_lists_.first(count); r >= 0; r = row_lists_.next(r)) {
      for (const int c : rows_[r]) {
        if ((count - 1.0) * (length(columns_[c]) - 1.0) >= best.fill) continue;
        consider(r, c, std::ranges::find(columns_[c], r, &Entry::index)->value, best);
      }
      if (suffices((count - 1.0) * count)) return best;
    }
  }
  return best;
}

void Nucleus::pivot_on(Pivot pivot, Steps& steps) {
  std::vector<Entry>& column = columns_[pivot.column];
  const double value = std::ranges::find(column, pivot.row, &Entry::index)->value;
  steps.open(pivot.row, pivot.column, value);
  for (const auto [r, entry] : column) {
    remove_from_row(r, pivot.column);
    if (r != pivot.row) steps.lower.push(r, multiplier_[r] = entry / value);
  }
  column.clear();
  column_lists_.remove(pivot.column);
  row_lists_.remove(pivot.row);
  --columns_left_;
  --rows_left_;

  const std::span<const Entry> multipliers = steps.lower[steps.count() - 1];
  for (const int c : rows_[pivot.row]) {
    column_lists_.remove(c);
    steps.upper.push(c, update_column(c, pivot.row, multipliers));
    relist_column(c);
  }
  entries_ -= length(rows_[pivot.row]);
  rows_[pivot.row].clear();
  for (const Entry entry : multipliers) {
    multiplier_[entry.index] = 0;
    row_lists_.remove(entry.index);
    row_lists_.insert(entry.index, length(rows_[entry.index]));
  }
  work_ += work_of_step;
}

// Takes the pivot row's entry out of a column, subtracts its multiples, and returns it. Each
// multiplier is zeroed where it is used, so those that are left make the fill.
double Nucleus::update_column(int column, int pivot_row, std::span<const Entry> multipliers) {
  std::vector<Entry>& entries = columns_[column];
  const auto in_pivot_row = std::ranges::find(entries, pivot_row, &Entry::index);
  const double factor = std::exchange(*in_pivot_row, entries.back()).value;
  entries.pop_back();

  int kept = 0;
  for (auto [r, value] : entries) {
    value -= factor * std::exchange(multiplier_[r], 0);
    if (std::abs(value) > cancellation_noise) [[likely]] {
      entries[kept++] = {r, value};
    } else {
      remove_from_row(r, column);
      row_lists_.remove(r);
      row_lists_.insert(r, length(rows_[r]));
    }
  }
  entries.resize(kept);
  for (const auto [r, multiplier] : multipliers) {
    if (std::exchange(multiplier_[r], multiplier) != 0) add(r, column, -factor * multiplier);
  }
  work_ += 3.0 * (kept + length(multipliers));
  return factor;
}

// Partial pivoting, with the sparsest columns first.
void Nucleus::finish_densely(Steps& steps) {
  std::vector<int> rows, columns, place(row_count_);
  for (int r = 0; r < row_count_; ++r) {
    place[r] = length(rows);
    if (!rows_[r].empty()) rows.push_back(r);
  }
  for (int count = 1; count <= length(rows); ++count) {
    for (int c = column_lists_.first(count); c >= 0; c = column_lists_.next(c))
      columns.push_back(c);
  }
  Matrix block = Matrix::Zero(length(rows), length(columns));
  for (int j = 0; j < length(columns); ++j) {
    for (const auto [r, value] : columns_[columns[j]]) block(place[r], j) = value;
  }

  // Each pivot's row is swapped to the bottom of those that are left.
  for (int j = 0, left = length(rows); j < length(columns) && left > 0; ++j) {
    Index largest = 0;
    if (!(block.col(j).head(left).cwiseAbs().maxCoeff(&largest) >= rule_.least)) continue;
    const int later = length(columns) - j;
    block.row(largest).tail(later).swap(block.row(--left).tail(later));
    std::swap(rows[largest], rows[left]);
    steps.open(rows[left], columns[j], block(left, j));
    auto multipliers = block.col(j).head(left);
    multipliers /= steps.pivots.back();
    for (int i = 0; i < left; ++i) {
      if (std::abs(multipliers[i]) > cancellation_noise) steps.lower.push(rows[i], multipliers[i]);
    }
    for (int k = j + 1; k < length(columns); ++k) {
      const double factor = block(left, k);
      if (std::abs(factor) <= cancellation_noise) continue;
      steps.upper.push(columns[k], factor);
      block.col(k).head(left) -= factor * multipliers;
      work_ += work_of_dense_entry * left;
    }
  }
}

}  // namespace saddle::internal::lu
