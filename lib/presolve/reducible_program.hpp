#pragma once

#include <memory>

#include "presolve/editable_matrix.hpp"
#include "presolve/postsolve.hpp"

namespace saddle::internal {

struct Interval {
  double lower;
  double upper;

  [[nodiscard]] bool is_point() const { return lower == upper; }
  [[nodiscard]] Interval times(double factor) const {
    return factor > 0 ? Interval{lower * factor, upper * factor}
                      : Interval{upper * factor, lower * factor};
  }
  [[nodiscard]] Interval over(double divisor) const {
    return divisor > 0 ? Interval{lower / divisor, upper / divisor}
                       : Interval{upper / divisor, lower / divisor};
  }
};

/// Rows or columns that have changed since they were last looked at.
class Worklist {
 public:
  explicit Worklist(int size);

  void push(int item) {
    if (state_[item] != State::idle) return;
    state_[item] = State::waiting;
    waiting_.push_back(item);
  }
  void retire(int item) { state_[item] = State::retired; }
  [[nodiscard]] bool retired(int item) const { return state_[item] == State::retired; }
  [[nodiscard]] bool empty() const { return waiting_.empty(); }

  /// Visits those that wait now. Any that the visits push wait for the next round.
  template <class Visit>
  void round(const Visit& visit) {
    current_.swap(waiting_);
    waiting_.clear();
    for (const int item : current_) {
      if (retired(item)) continue;
      state_[item] = State::idle;
      visit(item);
    }
  }

 private:
  enum class State : char { idle, waiting, retired };
  std::vector<State> state_;
  std::vector<int> waiting_;
  std::vector<int> current_;
};

/// A program under presolve, and the edits that keep it equivalent. Each records how it is undone.
///
/// An edit that would show the problem infeasible is declined: the method then finds the proof.
class ReducibleProgram {
 public:
  explicit ReducibleProgram(const ConicForm& original);

  [[nodiscard]] bool is_quadratic(int j) const;
  [[nodiscard]] bool is_conic(int i) const { return i >= original_.linear_rows(); }

  /// The row constrains nothing.
  void drop_row(int i);

  void fix_column(int j, double value);

  /// Row i is `factor` times variable or row `into`, which takes over its bounds.
  void merge_row(int i, int into, bool into_variable, double factor);

  /// Row i can reach its bound on `side` (+1 is the upper) only with every variable at a bound.
  void force_row(int i, double side);

  /// Solves equality i for variable j, which P does not involve. Row i then holds j's bounds.
  void substitute(int i, int j, double pivot);

  /// What is left, and the way back.
  [[nodiscard]] std::unique_ptr<Postsolve> finish();

  EditableMatrix A;
  Vector cost;
  std::vector<Interval> row_bounds;
  std::vector<Interval> bounds;
  Worklist rows;
  Worklist columns;
  double remote;  ///< a bound from here on stands for infinity, so no variable is put there idly
  Index removed = 0;  ///< rows and columns

 private:
  void shift_row(int i, double amount);
  void remove_column(int j);

  const ConicForm& original_;
  std::unique_ptr<Postsolve> postsolve_;
  double constant_;
};

/// Whether a and b differ by no more than the rounding error of sums with terms of this size.
[[nodiscard]] bool nearly_equal(double a, double b, double terms = 0);

}  // namespace saddle::internal
