#pragma once

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "linalg/csc.hpp"
#include "presolve/reductions/editable_matrix.hpp"
#include "presolve/reductions/interval.hpp"
#include "presolve/reductions/postsolve.hpp"
#include "presolve/reductions/worklist.hpp"

namespace saddle::internal {

/// Whether a sum of two numbers is nothing but their rounding error.
[[nodiscard]] inline bool cancels(double a, double b) {
  return std::abs(a + b) <= 1e-13 * std::abs(b);
}

/// A program under presolve, and the edits that keep it equivalent. Each records how it is undone.
/// The public data may be read; only the edits change it.
///
/// An edit that would show the problem infeasible is declined: the method then finds the proof.
class ReducibleProgram {
 public:
  explicit ReducibleProgram(const ConicForm& original);

  [[nodiscard]] int column_count() const { return static_cast<int>(bounds.size()); }
  [[nodiscard]] int linear_rows() const { return static_cast<int>(original_.linear_rows()); }
  [[nodiscard]] bool is_conic(int i) const { return i >= linear_rows(); }
  [[nodiscard]] bool is_quadratic(int j) const { return hessian_.count(j) > 0; }

  /// The range of the objective's derivative in x_j, over the bounds.
  [[nodiscard]] Interval slope(int j) const;

  /// The best value of a variable that meets no other in P, and is in no row; if it has one.
  [[nodiscard]] std::optional<double> lone_minimizer(int j) const;

  /// The range of a row over its variables' bounds. Edits keep it up to date, but for rounding.
  [[nodiscard]] const Activity& activity(int i) const { return activities_[i]; }
  const Activity& refresh_activity(int i);

  /// At least the largest magnitude in a row.
  [[nodiscard]] double row_norm(int i) const { return row_norms_[i]; }

  /// A variable's bounds, less those that were noted to be slack at every feasible point.
  [[nodiscard]] Interval binding_bounds(int j) const;
  void note_slack_bound(int j, double side);

  /// Whether the work so far is in proportion to the problem's size.
  [[nodiscard]] bool can_afford_more() const { return A.work() < work_limit_; }

  /// Each must leave the problem's solutions, and its dual's, as they are.
  void set_bounds(int j, Interval interval);
  void set_row_bounds(int i, Interval interval);

  /// The row constrains nothing.
  void drop_row(int i);

  void fix_column(int j, double value);

  /// Row i is `factor` times variable or row `into`, which takes over its bounds.
  void merge_row(int i, int into, bool into_variable, double factor);

  /// Column k, with its cost, is `factor` times column j, which then stands for x_j + factor·x_k.
  void merge_column(int k, int j, double factor);

  /// Row i can reach its bound on `side` (+1 is the upper) only with every variable at a bound.
  void force_row(int i, double side);

  /// Variable j has no cost, and is in row i alone, whose range takes in its bounds.
  void absorb_slack(int i, int j);

  /// Variable j has no cost, and satisfies all its rows by going far enough in this direction.
  void absorb_rows(int j, double direction);

  /// Solves equality i for variable j, which P does not involve. Row i then holds j's bounds, or
  /// goes if they are `implied`.
  void substitute(int i, int j, bool implied);

  /// Adds a multiple of an equality to row i.
  void add_equality(int equality, int i, double multiple);

  /// What is left, and the way back.
  [[nodiscard]] std::unique_ptr<Postsolve> finish();

  EditableMatrix A;
  Vector cost;
  std::vector<Interval> row_bounds;
  std::vector<Interval> bounds;
  Worklist rows;
  Worklist columns;
  double remote;  ///< a bound from here on stands for infinity, so no variable is put there idly
  Index removed = 0;    ///< rows and columns
  Index cancelled = 0;  ///< entries, by adding equalities

 private:
  void shift_row(int i, double amount);
  void add_to_row(int i, Line terms, double multiple);
  void remove_column(int j);

  const ConicForm& original_;
  Csc hessian_;
  std::unique_ptr<Postsolve> postsolve_;
  std::vector<Activity> activities_;
  std::vector<double> row_norms_;
  std::vector<std::array<bool, 2>> slack_bounds_;  // lower and upper
  double constant_;
  std::int64_t work_limit_;
};

}  // namespace saddle::internal
