#include "presolve/cone_scaling.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "linalg/csc.hpp"

namespace saddle::internal {
namespace {

double nearest_power_of_two(double size) {
  return size > 0 ? std::exp2(std::round(std::log2(size))) : 1;
}

// A bound that the origin satisfies, however distant, says nothing of how large x must be.
Vector violation_at_origin(const Vector& lower, const Vector& upper) {
  return lower.cwiseMax(-upper).cwiseMax(0);
}

}  // namespace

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

Scaling normalize(const ConicForm& form, Scaling scaling) {
  const QuadraticProgram& qp = form.qp;
  const Index cone_rows = qp.l.size() - form.linear_rows;
  Vector sides = violation_at_origin(qp.l, qp.u);
  sides.tail(cone_rows) = qp.l.tail(cone_rows);
  const double length = nearest_power_of_two(
      std::max(max_norm(sides.cwiseProduct(scaling.rows)),
               max_norm(violation_at_origin(qp.lb, qp.ub).cwiseQuotient(scaling.columns))));
  scaling.columns *= length;
  scaling.rows /= length;

  const Vector curvature = Vector(qp.P.diagonal()).cwiseProduct(scaling.columns.cwiseAbs2());
  const double size = std::max(max_norm(qp.q.cwiseProduct(scaling.columns)),
                               curvature.size() > 0 ? curvature.mean() : 0);
  scaling.cost = 1 / (length * nearest_power_of_two(size / length));
  return scaling;
}

}  // namespace saddle::internal
