#pragma once

#include "core/partition.hpp"
#include "linalg/passes.hpp"
#include "pdhg/sliced_matrix.hpp"

namespace saddle::internal::pdhg {

/// The matrices of an LP or QP, as the sweeps want them.
struct Matrices {
  /// In a team, the members share rows but no variables. The problem outlives this.
  Matrices(const ConicForm& problem, bool save_memory);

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

  // Of P, and empty for an LP: the variables that meet no other, and the rest.
  Vector diagonal;
  SparseMatrix coupling;
};

}  // namespace saddle::internal::pdhg
