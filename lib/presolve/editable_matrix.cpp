#include "presolve/editable_matrix.hpp"

#include <cmath>
#include <utility>

#include "linalg/csc.hpp"

namespace saddle::internal {

EditableMatrix::EditableMatrix(const SparseMatrix& matrix)
    : row_head_(matrix.rows(), -1),
      column_head_(matrix.cols(), -1),
      row_size_(matrix.rows()),
      column_size_(matrix.cols()) {
  const Csc a(matrix);
  entries_.reserve(matrix.nonZeros() + matrix.nonZeros() / 4);
  for (int j = a.columns - 1; j >= 0; --j) {
    for (int p = a.start[j + 1] - 1; p >= a.start[j]; --p) {
      if (a.value[p] != 0) append(a.row[p], j, a.value[p]);
    }
  }
}

void EditableMatrix::append(int i, int j, double value) {
  const int at = static_cast<int>(entries_.size());
  entries_.push_back(
      {i, j, std::exchange(row_head_[i], at), std::exchange(column_head_[j], at), value});
  ++row_size_[i];
  ++column_size_[j];
}

void EditableMatrix::erase(LinkedEntry& entry) {
  entry.value = 0;
  --row_size_[entry.row];
  --column_size_[entry.column];
}

void EditableMatrix::clear_row(int i) {
  for (auto line = row(i); line.at_ >= 0; ++line) erase(entries_[line.at_]);
  row_head_[i] = -1;
}

void EditableMatrix::clear_column(int j) {
  for (auto line = column(j); line.at_ >= 0; ++line) erase(entries_[line.at_]);
  column_head_[j] = -1;
}

void EditableMatrix::add(int i, int j, double amount) {
  constexpr double cancelled = 1e-13;
  const auto find = [&](auto line) {
    while (line.at_ >= 0 && ((*line).row != i || (*line).column != j)) ++line;
    return line.at_;
  };
  const int at = row_size_[i] < column_size_[j] ? find(row(i)) : find(column(j));
  if (at < 0) {
    if (amount != 0) append(i, j, amount);
    return;
  }
  entries_[at].value += amount;
  if (std::abs(entries_[at].value) <= cancelled * std::abs(amount)) erase(entries_[at]);
}

}  // namespace saddle::internal
