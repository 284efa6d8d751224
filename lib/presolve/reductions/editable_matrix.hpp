#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "saddle/types.hpp"

namespace saddle::internal {

/// An entry of a row or of a column.
struct Term {
  int index;
  double value;
};

using Line = std::span<const Term>;

/// A sparse matrix that can be walked by rows and by columns while entries come and go.
///
/// A removed entry stays in place, and a new one waits at the end, until its line is next asked for
/// and sorted. A Line is valid until then, or until an entry is added.
class EditableMatrix {
 public:
  explicit EditableMatrix(const SparseMatrix& matrix);

  [[nodiscard]] Line row(int i) { return tidy(rows_, columns_, i); }
  [[nodiscard]] Line column(int j) { return tidy(columns_, rows_, j); }
  [[nodiscard]] int row_size(int i) const { return rows_.places[i].live; }
  [[nodiscard]] int column_size(int j) const { return columns_.places[j].live; }

  /// Entry (i, j) of a row and a column that have not been cleared.
  [[nodiscard]] double operator()(int i, int j);

  /// For good: nothing may be added to it again.
  void clear_row(int i) { clear(rows_, columns_, i); }
  void clear_column(int j) { clear(columns_, rows_, j); }

  /// Sets an entry, present or not. Zero removes it.
  void set(int i, int j, double value);

  /// The entries that have been walked, searched or moved so far.
  [[nodiscard]] std::int64_t work() const { return work_; }

 private:
  struct Place {
    std::int64_t begin = 0;
    int sorted = 0;  // the first so many
    int stored = 0;
    int live = 0;
    int capacity = 0;
  };
  struct Lines {
    [[nodiscard]] Term* begin(int line) { return terms.data() + places[line].begin; }
    [[nodiscard]] Term* end(int line) { return begin(line) + places[line].stored; }

    std::vector<Term> terms;
    std::vector<Place> places;
    std::vector<char> cleared;
  };

  Line tidy(Lines& lines, const Lines& across, int line) {
    const Place& place = lines.places[line];
    work_ += place.stored;
    if (place.stored != place.live || place.stored != place.sorted) rearrange(lines, across, line);
    return {lines.begin(line), lines.end(line)};
  }
  void rearrange(Lines& lines, const Lines& across, int line);
  void clear(Lines& lines, Lines& across, int line);
  void append(Lines& lines, const Lines& across, int line, Term term);
  [[nodiscard]] Term* find(Lines& lines, const Lines& across, int line, int index);

  Lines rows_;
  Lines columns_;
  std::vector<Term> newcomers_;
  std::int64_t work_ = 0;
};

}  // namespace saddle::internal
