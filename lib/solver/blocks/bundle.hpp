#pragma once

#include <optional>
#include <vector>

#include "core/context.hpp"
#include "core/partition.hpp"
#include "saddle/solver.hpp"

namespace saddle::internal::by_blocks {

/// The linking part of a form, as ADMM sees it. Its *slots* are the linking variables, then the
/// linking rows.
struct Links {
  /// All members of a team make them together.
  explicit Links(const ConicForm& form);

  [[nodiscard]] Index slots() const { return std::ssize(variables) + std::ssize(rows); }

  std::vector<int> variables;
  std::vector<int> rows;
  Vector sums_blocks;   ///< 1 for each row that has entries in blocks; the rest bind each bundle
  SparseMatrix corner;  ///< the entries of those rows for those variables
};

/// Some blocks, as a QP that is solved again and again.
///
/// It has a copy of the linking variables, with their bounds, their own rows, and an equal part of
/// their costs, as in progressive hedging (Rockafellar and Wets, Math. Oper. Res. 16, 1991). For
/// each linking row that it has entries in, one more variable holds its term of the sum. These two
/// kinds come first, and are its *interface*.
class Bundle {
 public:
  /// The `first` of all `count` bundles in the team takes what must be counted once.
  Bundle(const ConicForm& form, const Links& links, const std::vector<int>& variables,
         const std::vector<int>& rows, bool first, double count);

  /// The slot of each variable of the interface.
  [[nodiscard]] const std::vector<int>& slots() const { return slots_; }

  /// Minimizes its objective plus Σ penalties·(interface − target)²/2, from its last answer.
  const Result& prox(const Vector& target, const Vector& penalties, const Options& options);

  /// Minimizes its objective plus pricesᵀinterface.
  [[nodiscard]] Result priced(const Vector& prices, const Options& options) const;

  /// Minimizes its objective with the interface between these bounds, which fix the copies.
  [[nodiscard]] Result recourse(const Vector& lower, const Vector& upper,
                                const Options& options) const;

  /// Sets its own entries of the form's x.
  void put_variables(const Result& answer, Vector& x) const;

  /// Sets its own entries of y and z, and adds to the linking ones.
  void put_multipliers(const Result& answer, Point& point) const;

  [[nodiscard]] const Result& answer() const { return answer_; }

 private:
  const Links* links_;
  std::vector<int> variables_;    // its own, in the form
  std::vector<int> rows_;         // the linking rows that it has, then its own
  std::vector<int> copies_rows_;  // of those, the places of the ones that only the copies are in
  std::vector<int> slots_;
  QuadraticProgram program_;
  Vector penalties_;  // that the solver has
  std::optional<Solver> solver_;
  Result answer_;
};

}  // namespace saddle::internal::by_blocks
