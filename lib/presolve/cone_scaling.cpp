#include "presolve/cone_scaling.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

namespace saddle::internal {

Scaling equilibrate(const ConicForm& form, int passes) {
  const SparseMatrix& A = form.qp.A;
  std::vector<int> merged_row(form.linear_rows);
  std::iota(merged_row.begin(), merged_row.end(), 0);
  int rows = static_cast<int>(form.linear_rows);
  for (const Cone& cone : form.cones) merged_row.insert(merged_row.end(), cone.size, rows++);

  // Each cone becomes one row, of the largest magnitudes in its own.
  SparseMatrix merged(rows, A.cols());
  merged.reserve(A.nonZeros());
  for (Index j = 0; j < A.cols(); ++j) {
    merged.startVec(j);
    for (SparseMatrix::InnerIterator it(A, j); it;) {
      const int row = merged_row[it.row()];
      double largest = 0;
      for (; it && merged_row[it.row()] == row; ++it)
        largest = std::max(largest, std::abs(it.value()));
      merged.insertBack(row, j) = largest;
    }
  }
  merged.finalize();

  Scaling scaling = equilibrate(form.qp.P, merged, passes);
  scaling.rows = Vector(scaling.rows(merged_row));
  return scaling;
}

}  // namespace saddle::internal
