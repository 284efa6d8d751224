#pragma once

#include <vector>

#include "linalg/lu/basis_lu.hpp"
#include "saddle/quadratic_program.hpp"
#include "saddle/result.hpp"
#include "simplex/nonbasic_rows.hpp"

namespace saddle::internal::simplex {

/// Which way a variable is free to move. A basic or fixed one has `none`.
enum Motion : signed char { down = -1, none = 0, up = 1, either = 2 };

/// The basic columns, and then the basic rows, numbered as a Tableau numbers its variables.
[[nodiscard]] std::vector<int> basic_variables(const Basis& basis);

/// An LP as  minimize costᵀx  subject to  [A −I]x = 0,  lower ≤ x ≤ upper,  seen from a basis.
///
/// The variables are the LP's columns and then its rows' activities, the *logicals*. The reduced
/// costs d are minus the multipliers z and y. The methods share this state, and may shift the costs
/// and the bounds as they go.
class Tableau {
 public:
  /// Both outlive it. A basis must be set before anything is computed.
  Tableau(const QuadraticProgram& lp, Statistics& statistics);

  /// Each takes the LP's own again. Nonbasic variables follow their bounds.
  void restore_costs();
  void restore_bounds();

  /// Makes a basis of as many candidates as are independent, and logicals. No value changes.
  void choose_basis(std::vector<int> candidates, lu::PivotRule rule);
  void set_basis(const Basis& basis);
  [[nodiscard]] Basis basis() const;

  /// Factors afresh. A variable that makes the basis singular leaves it, with its value.
  void factor();
  [[nodiscard]] bool needs_factor() const;
  [[nodiscard]] bool is_freshly_factored() const { return lu_.updates() == 0 && !spoiled_; }
  [[nodiscard]] int repairs() const { return repairs_; }

  /// The basic variables from the others, and d from the costs. Each corrects the last result by
  /// its residual, so calling it again refines.
  void compute_primal();
  void compute_dual();

  /// `column` for a variable; `inverse_row` for a position; and `row` from that.
  void compute_column(int variable);
  void compute_inverse_row(int position);
  void compute_row();
  void solve(IndexedVector& v);
  void add_column(int variable, double multiple, IndexedVector& v) const;

  /// Whether `row` and `column` agree on the entry that they share. It computes the column if need
  /// be.
  [[nodiscard]] bool confirms_pivot(int position, int variable);

  /// Moves the variable of `column`, and the basic ones with it.
  void move_primal(int variable, double step);
  /// Takes a multiple of `row` from d, which is that of the basic variable at `position`.
  void move_dual(int position, double step);

  /// Swaps a variable into the basis, after its `column` or the position's `row`, or both, have
  /// been computed. The one that leaves keeps its value.
  void exchange(int position, int entering, double pivot);

  /// Puts a nonbasic variable at the bound on this side; failing that at the other, or at zero.
  void rest_at(int variable, BasisStatus side);
  /// Puts each that lies between its bounds at the nearer one.
  void rest_at_nearest_bounds();
  /// Sets a nonbasic variable's motion from its value.
  void release(int variable);

  [[nodiscard]] bool is_basic(int j) const { return basic_flags_[j] != 0; }
  [[nodiscard]] bool is_boxed(int j) const { return upper[j] - lower[j] < infinity; }
  [[nodiscard]] BasisStatus nearest_side(int j) const {
    return upper[j] - x[j] < x[j] - lower[j] ? BasisStatus::upper : BasisStatus::lower;
  }
  /// The sign of the variable's motion. One that can go either way takes that of `wish`.
  [[nodiscard]] double heading(int j, double wish = 0) const {
    return motion[j] == either ? std::copysign(1.0, wish) : static_cast<double>(motion[j]);
  }

  /// Each is positive where the variable violates its condition.
  [[nodiscard]] double primal_violation(int j) const {
    return std::max(lower[j] - x[j], x[j] - upper[j]);
  }
  [[nodiscard]] double dual_violation(int j) const { return -heading(j, -d[j]) * d[j]; }
  [[nodiscard]] double largest_primal_violation() const;
  [[nodiscard]] double largest_dual_violation() const;

  /// Both in the LP's terms.
  [[nodiscard]] Point point() const;
  [[nodiscard]] double objective() const { return lp_.q.dot(x.head(columns)); }

  /// About how many entries it has touched in its life: a clock that is the same on every machine.
  [[nodiscard]] double work() const { return work_ + lu_.work(); }

  const int rows;
  const int columns;
  const int variables;
  Vector cost, lower, upper;
  Vector x, d;
  std::vector<Motion> motion;
  std::vector<int> basic;     ///< the variable at each position
  IndexedVector column;       ///< B⁻¹a, by position
  IndexedVector inverse_row;  ///< of B⁻¹, by row
  IndexedVector row;          ///< of B⁻¹[A −I], by nonbasic variable

 private:
  bool factor_with(lu::PivotRule rule);
  void adopt_basis();

  const QuadraticProgram& lp_;
  Statistics& statistics_;
  SparseMatrix matrix_;
  NonbasicRows nonbasic_rows_;
  std::vector<char> basic_flags_;
  BasisLu lu_;
  lu::PivotRule rule_;
  Vector prices_;  // B⁻ᵀ times the basic costs, as last computed
  IndexedVector residual_;
  int column_of_ = -1, row_of_ = -1;  // what the factors are prepared to exchange
  bool spoiled_ = false;
  int repairs_ = 0;
  double work_ = 0;
};

}  // namespace saddle::internal::simplex
