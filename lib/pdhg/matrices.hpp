#pragma once

#include "core/partition.hpp"
#include "linalg/passes.hpp"
#include "pdhg/sliced_matrix.hpp"

namespace saddle::internal::pdhg {

/// The matrices of an LP or QP in the order of the sweeps, with the diagonal preconditioner of Pock
/// and Chambolle (ICCV, 2011): A, divided on both sides by the roots of its weights, has norm ≤ 1.
struct Matrices {
  /// In a team, the members share rows but no variables. The partition outlives this.
  explicit Matrices(const QuadraticProgram& problem, const Partition& cut = uncut());

  [[nodiscard]] bool is_linear() const { return diagonal.size() == 0; }

  /// Gives each shared row the sum of the members' parts. `buffer` has an entry for each.
  void add_up_shared(Vector& by_row, Vector& buffer) const;

  /// Over the team.
  template <class Terms>
  [[nodiscard]] double sum_over_columns(int threads, const Terms& terms) const {
    return partition.sum(pass::sum(threads, terms));
  }
  template <class Terms>
  [[nodiscard]] double sum_over_rows(int threads, const Terms& terms) const {
    return partition.sum(partition.shared() ? pass::sum(threads, terms * owned_rows.array())
                                            : pass::sum(threads, terms));
  }

  const Partition& partition;
  LineOrder rows, columns;
  SlicedMatrix by_rows, by_columns;
  Vector row_weights, column_weights;
  Vector owned_rows;  ///< in a team: 1, or 0 for a copy

  // Of P, and empty for an LP: the variables that meet no other, the rest, and a diagonal matrix
  // that is at least as large as the rest.
  Vector diagonal;
  SparseMatrix coupling;
  Vector coupling_weights;
};

}  // namespace saddle::internal::pdhg
