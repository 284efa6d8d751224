#pragma once

#include <vector>

#include "linalg/lu/elimination.hpp"
#include "linalg/lu/substitution.hpp"

namespace saddle::internal {

/// The LU factorization of a simplex basis B: m columns of a matrix [A −I] with m rows.
///
/// A column is replaced as Forrest and Tomlin (1972) do, which keeps R L⁻¹B = U with U triangular
/// and R a product of row operations. The factors are held in the order of their pivots, and each
/// update retires one step of that order and appends another.
class BasisLu {
 public:
  explicit BasisLu(int rows);

  /// Factors the columns in `basis`, which may be any number and of any rank, and makes a basis of
  /// them: those that depend on others go, and columns of −I cover the rows that are left. The
  /// first m that stay keep their positions. Returns whether the list has changed.
  bool factor(const Csc& matrix, std::vector<int>& basis, lu::PivotRule rule = {});

  /// v ← B⁻¹v, from rows to positions, and v ← B⁻ᵀv, from positions to rows.
  void solve(IndexedVector& v);
  void solve_transposed(IndexedVector& v);

  /// An update needs one of each pair first. A `solve` gives B⁻¹a for the entering column a, or the
  /// leaving position's row of B⁻¹; a `prepare` does only the half of that which the update uses.
  void solve_entering(IndexedVector& column);
  void prepare_entering(const IndexedVector& column);
  void solve_leaving(int position, IndexedVector& row);
  void prepare_leaving(int position);

  /// Replaces the column. `pivot` is the entry of B⁻¹a at the leaving position. Returns false if
  /// the factors disagree with it, and must be computed afresh before the next solve.
  [[nodiscard]] bool update(double pivot);

  [[nodiscard]] int updates() const { return etas_.size(); }

  /// Whether the updates have slowed the solves by more than a new factorization would cost, with
  /// `other_work` that comes with it. No update may follow once it is.
  [[nodiscard]] bool is_worn(double other_work) const;

  [[nodiscard]] int nonzeros() const { return rows_ + lower_.footprint() + upper_.footprint(); }

  /// About how many entries it has touched in its life.
  [[nodiscard]] double work() const { return other_work_ + static_cast<double>(vector_.work()); }

 private:
  bool complete(const Csc& matrix, std::vector<int>& basis);
  void apply_lower(const IndexedVector& v);
  void apply_upper(IndexedVector& v);
  void apply_upper_transposed(bool dense);
  void apply_lower_transposed(IndexedVector& v);
  void account_for(IndexedVector& solution);

  int rows_;
  int most_updates_;
  lu::Elimination elimination_;
  lu::Steps steps_;        // its `lower` has L by columns, and its `upper` U by rows
  lu::SparseLines lower_;  // L by rows
  lu::SparseLines upper_;  // U by columns
  lu::SparseLines etas_;   // what each update subtracts from the row that it moves
  std::vector<int> retired_steps_;
  std::vector<int> step_of_row_, step_of_position_, step_of_column_, position_of_step_;

  lu::Substitution vector_;
  std::vector<lu::Entry> spike_;        // R L⁻¹a
  std::vector<lu::Entry> inverse_row_;  // of U⁻¹
  int leaving_step_ = 0;

  double factor_work_ = 0;
  double added_entries_ = 0;  // to U, by updates
  double wear_ = 0;           // the work that they have caused
  double other_work_ = 0;
};

}  // namespace saddle::internal
