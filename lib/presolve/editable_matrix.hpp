#pragma once

#include <iterator>
#include <vector>

#include "saddle/types.hpp"

namespace saddle::internal {

struct LinkedEntry {
  int row;
  int column;
  int next_in_row;
  int next_in_column;
  double value;
};

/// A sparse matrix that can be walked by rows and by columns while entries come and go.
///
/// Each entry is on two linked lists. One that is removed becomes zero, and walks step over it.
class EditableMatrix {
 public:
  template <int LinkedEntry::*next>
  class Line {
   public:
    Line(const std::vector<LinkedEntry>& entries, int first) : entries_(entries), at_(first) {
      settle();
    }

    [[nodiscard]] Line begin() const { return *this; }
    [[nodiscard]] std::default_sentinel_t end() const { return {}; }
    bool operator==(std::default_sentinel_t /*end*/) const { return at_ < 0; }
    LinkedEntry operator*() const { return entries_[at_]; }
    void operator++() {
      at_ = entries_[at_].*next;
      settle();
    }

   private:
    friend class EditableMatrix;
    void settle() {
      while (at_ >= 0 && entries_[at_].value == 0) at_ = entries_[at_].*next;
    }

    const std::vector<LinkedEntry>& entries_;
    int at_;
  };

  explicit EditableMatrix(const SparseMatrix& matrix);

  [[nodiscard]] Line<&LinkedEntry::next_in_row> row(int i) const {
    return {entries_, row_head_[i]};
  }
  [[nodiscard]] Line<&LinkedEntry::next_in_column> column(int j) const {
    return {entries_, column_head_[j]};
  }
  [[nodiscard]] int row_size(int i) const { return row_size_[i]; }
  [[nodiscard]] int column_size(int j) const { return column_size_[j]; }

  void clear_row(int i);
  void clear_column(int j);

  /// Adds to an entry, present or not. A sum that cancels to rounding error is removed.
  void add(int i, int j, double amount);

 private:
  void append(int i, int j, double value);
  void erase(LinkedEntry& entry);

  std::vector<LinkedEntry> entries_;
  std::vector<int> row_head_;
  std::vector<int> column_head_;
  std::vector<int> row_size_;
  std::vector<int> column_size_;
};

}  // namespace saddle::internal
