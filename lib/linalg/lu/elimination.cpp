// Most of a simplex basis is triangular, and needs no arithmetic: its singletons come first.
#include "linalg/lu/elimination.hpp"

namespace saddle::internal::lu {
namespace {

constexpr int eliminated = -1;

// Copying, counting and transposing touch each entry and each line about this often.
constexpr double passes_of_bookkeeping = 10;

void queue_singletons(const std::vector<int>& counts, std::vector<int>& queue) {
  queue.clear();
  for (int line = 0; line < std::ssize(counts); ++line) {
    if (counts[line] == 1) queue.push_back(line);
  }
}

}  // namespace

double Elimination::run(const Csc& matrix, int rows, std::span<const int> columns, PivotRule rule,
                        Steps& steps) {
  const int count = static_cast<int>(columns.size());
  by_rows_.build(rows, [&](const auto& add) {
    for (int c = 0; c < count; ++c) {
      for (int p = matrix.start[columns[c]]; p < matrix.start[columns[c] + 1]; ++p) {
        add(matrix.row[p], {c, matrix.value[p]});
      }
    }
  });
  row_counts_.resize(rows);
  column_counts_.resize(count);
  for (int r = 0; r < rows; ++r) row_counts_[r] = static_cast<int>(by_rows_[r].size());
  for (int c = 0; c < count; ++c) column_counts_[c] = matrix.count(columns[c]);

  steps.clear();
  take_column_singletons(matrix, columns, rule.least, steps);
  take_row_singletons(matrix, columns, rule.least, steps);
  const double work = passes_of_bookkeeping * (by_rows_.footprint() + rows);
  if (steps.count() == std::min(rows, count)) return work;

  nucleus_.reset(rows, count);
  for (int r = 0; r < rows; ++r) {
    if (row_counts_[r] <= 0) continue;
    for (const auto [c, value] : by_rows_[r]) {
      if (column_counts_[c] > 0) nucleus_.add(r, c, value);
    }
  }
  return work + nucleus_.eliminate(rule, steps);
}

void Elimination::take_column_singletons(const Csc& matrix, std::span<const int> columns,
                                         double least, Steps& steps) {
  queue_singletons(column_counts_, queue_);
  for (std::size_t k = 0; k < queue_.size(); ++k) {
    const int c = queue_[k];
    if (column_counts_[c] != 1) continue;
    int p = matrix.start[columns[c]];
    while (row_counts_[matrix.row[p]] == eliminated) ++p;
    if (std::abs(matrix.value[p]) < least) continue;
    const int r = matrix.row[p];
    steps.open(r, c, matrix.value[p]);
    row_counts_[r] = column_counts_[c] = eliminated;
    for (const auto [other, value] : by_rows_[r]) {
      if (other == c) continue;
      steps.upper.push(other, value);
      if (--column_counts_[other] == 1) queue_.push_back(other);
    }
  }
}

// These change no other entry, so they cause no growth and need no threshold.
void Elimination::take_row_singletons(const Csc& matrix, std::span<const int> columns, double least,
                                      Steps& steps) {
  queue_singletons(row_counts_, queue_);
  for (std::size_t k = 0; k < queue_.size(); ++k) {
    const int r = queue_[k];
    if (row_counts_[r] != 1) continue;
    const auto [c, pivot] = *std::ranges::find_if(
        by_rows_[r], [&](Entry entry) { return column_counts_[entry.index] != eliminated; });
    if (std::abs(pivot) < least) continue;
    steps.open(r, c, pivot);
    row_counts_[r] = column_counts_[c] = eliminated;
    for (int p = matrix.start[columns[c]]; p < matrix.start[columns[c] + 1]; ++p) {
      const int other = matrix.row[p];
      if (row_counts_[other] == eliminated) continue;
      steps.lower.push(other, matrix.value[p] / pivot);
      if (--row_counts_[other] == 1) queue_.push_back(other);
    }
  }
}

}  // namespace saddle::internal::lu
