#pragma once

#include "linalg/equilibration.hpp"
#include "linalg/passes.hpp"
#include "pdhg/sliced_matrix.hpp"

namespace saddle::internal::pdhg {

/// The matrices of an LP or QP as the sweeps want them, with the diagonal preconditioner of Pock
/// and Chambolle (ICCV, 2011): A, divided on both sides by the roots of its weights, has norm ≤ 1.
struct Matrices {
  /// In a team, the members share rows but no variables. The problem outlives this.
  ///
  /// Diagonal steps can stand in for a scaling. So one that is `deferred` goes into the weights,
  /// and since memory is then short, the columns are read in place.
  explicit Matrices(const ConicForm& problem, const Scaling* deferred = nullptr);

  [[nodiscard]] bool is_linear() const { return diagonal.size() == 0; }

  /// Over the team.
  template <class Terms>
  [[nodiscard]] double sum_over_columns(int threads, const Terms& terms) const {
    return partition.sum(pass::sum(threads, terms));
  }
  template <class Terms>
  [[nodiscard]] double sum_over_rows(int threads, const Terms& terms) const {
    return partition.sum(pass::sum(threads, terms.tail(terms.size() - partition.first_own_row())));
  }

  const Partition& partition;
  SlicedMatrix by_rows, by_columns;
  Vector row_weights, column_weights;

  // Of P, and empty for an LP: the variables that meet no other, the rest, and a diagonal matrix
  // that is at least as large as the rest.
  Vector diagonal;
  SparseMatrix coupling;
  Vector coupling_weights;
};

}  // namespace saddle::internal::pdhg
