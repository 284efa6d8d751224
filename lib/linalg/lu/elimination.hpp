// Gaussian elimination of a sparse matrix that may be rectangular, and of any rank.
#pragma once

#include <span>
#include <vector>

#include "linalg/csc.hpp"
#include "linalg/lu/sparse_lines.hpp"

namespace saddle::internal::lu {

struct PivotRule {
  /// A pivot is at least this share of the largest entry left in its column.
  double threshold = 0.1;
  /// A column with nothing larger left depends on the others, and gets no pivot.
  double least = 1e-10;
};

/// What each step of an elimination leaves.
struct Steps {
  void clear() {
    rows.clear();
    columns.clear();
    pivots.clear();
    lower.clear();
    upper.clear();
  }

  void open(int row, int column, double pivot) {
    rows.push_back(row);
    columns.push_back(column);
    pivots.push_back(pivot);
    lower.open();
    upper.open();
  }

  [[nodiscard]] int count() const { return static_cast<int>(pivots.size()); }

  std::vector<int> rows;
  std::vector<int> columns;
  std::vector<double> pivots;
  SparseLines lower;  ///< the multipliers, by row
  SparseLines upper;  ///< the rest of the pivot's row, by column
};

/// Lines by their number of entries, in doubly linked lists.
class CountLists {
 public:
  void reset(int lines, int largest_count) {
    lines_ = lines;
    next_.assign(lines + largest_count + 1, -1);
    previous_.resize(lines);
  }

  /// Both give −1 at the end.
  [[nodiscard]] int first(int count) const { return next_[lines_ + count]; }
  [[nodiscard]] int next(int line) const { return next_[line]; }

  void insert(int line, int count) {
    previous_[line] = lines_ + count;
    next_[line] = first(count);
    if (next_[line] >= 0) previous_[next_[line]] = line;
    next_[lines_ + count] = line;
  }

  void remove(int line) {
    next_[previous_[line]] = next_[line];
    if (next_[line] >= 0) previous_[next_[line]] = previous_[line];
  }

 private:
  int lines_ = 0;
  std::vector<int> next_;  // of each line, and then of each list's head
  std::vector<int> previous_;
};

/// What is left once the singletons are gone. Markowitz's rule eliminates it, in the form of Suhl
/// and Suhl (1990): values by columns, and only the pattern by rows.
class Nucleus {
 public:
  void reset(int rows, int columns);
  void add(int row, int column, double value);

  /// Appends its steps. Returns about how many entries it touched.
  double eliminate(PivotRule rule, Steps& steps);

 private:
  struct Pivot {
    int row = -1;
    int column = -1;
    double fill = infinity;  // Markowitz's bound
  };

  void list_lines();
  [[nodiscard]] Pivot find_pivot() const;
  void consider(int row, int column, double value, Pivot& best) const;
  void pivot_on(Pivot pivot, Steps& steps);
  double update_column(int column, int pivot_row, std::span<const Entry> multipliers);
  void relist_column(int column);
  void remove_from_row(int row, int column);
  void finish_densely(Steps& steps);

  PivotRule rule_;
  int row_count_ = 0, column_count_ = 0;
  int rows_left_ = 0, columns_left_ = 0;
  double entries_ = 0, work_ = 0;
  std::vector<std::vector<Entry>> columns_;  // these two keep their memory for the next matrix
  std::vector<std::vector<int>> rows_;
  std::vector<double> largest_;     // in each column
  std::vector<double> multiplier_;  // by row; zero outside the pivot's column
  CountLists column_lists_, row_lists_;
};

class Elimination {
 public:
  /// Eliminates some columns of a matrix, which the steps number by their places in `columns`. Of
  /// singletons that depend on each other the first is taken. Returns about how many entries it
  /// touched.
  double run(const Csc& matrix, int rows, std::span<const int> columns, PivotRule rule,
             Steps& steps);

 private:
  void take_column_singletons(const Csc& matrix, std::span<const int> columns, double least,
                              Steps& steps);
  void take_row_singletons(const Csc& matrix, std::span<const int> columns, double least,
                           Steps& steps);

  SparseLines by_rows_;
  std::vector<int> row_counts_, column_counts_;  // negative once eliminated
  std::vector<int> queue_;
  Nucleus nucleus_;
};

}  // namespace saddle::internal::lu
