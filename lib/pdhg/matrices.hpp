#pragma once

#include "pdhg/sliced_matrix.hpp"
#include "saddle/quadratic_program.hpp"

namespace saddle::internal::pdhg {

/// The matrices of an LP or QP in the order of the sweeps, with the diagonal preconditioner of Pock
/// and Chambolle (ICCV, 2011): A, divided on both sides by the roots of its weights, has norm ≤ 1.
struct Matrices {
  explicit Matrices(const QuadraticProgram& problem);

  [[nodiscard]] bool is_linear() const { return diagonal.size() == 0; }

  LineOrder rows, columns;
  SlicedMatrix by_rows, by_columns;
  Vector row_weights, column_weights;

  // Of P, and empty for an LP: the variables that meet no other, the rest, and a diagonal matrix
  // that is at least as large as the rest.
  Vector diagonal;
  SparseMatrix coupling;
  Vector coupling_weights;
};

}  // namespace saddle::internal::pdhg
