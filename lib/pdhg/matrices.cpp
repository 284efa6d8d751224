#include "pdhg/matrices.hpp"

#include "linalg/csc.hpp"

namespace saddle::internal::pdhg {
namespace {

using enum SlicedMatrix::Lines;

// An empty line may take any step. A little is added so that the norm is below 1.
void make_weights(Vector& sums) { sums = (sums.array() > 0).select(1.002 * sums, 1); }

}  // namespace

Matrices::Matrices(const ConicForm& problem, const Scaling* deferred)
    : partition(partition_of(problem)),
      by_rows(problem.A, rows),
      by_columns(problem.A, deferred != nullptr ? columns_in_place : columns),
      row_weights(Vector::Zero(problem.A.rows())),
      column_weights(Vector::Zero(problem.A.cols())) {
  const auto of_row = [&](int i) { return deferred != nullptr ? deferred->rows[i] : 1; };
  const auto of_column = [&](int j) { return deferred != nullptr ? deferred->columns[j] : 1; };
  const Csc A(problem.A), P(problem.P);
  for (int j = 0; j < A.columns; ++j) {
    for (int p = A.start[j]; p < A.start[j + 1]; ++p) {
      const double tilt = of_column(j) / of_row(A.row[p]);
      row_weights[A.row[p]] += std::abs(A.value[p]) * tilt;
      column_weights[j] += std::abs(A.value[p]) / tilt;
    }
  }
  partition.add_up(partition.of_rows(row_weights));
  make_weights(row_weights);
  make_weights(column_weights);
  if (problem.P.nonZeros() == 0) return;

  diagonal = coupling_weights = Vector::Zero(P.columns);
  const auto is_alone = [&](Index j) { return P.count(j) == 1 && P.row[P.start[j]] == j; };
  for (int j = 0; j < P.columns; ++j) {
    if (is_alone(j)) diagonal[j] = P.value[P.start[j]];
    for (int p = P.start[j]; p < P.start[j + 1] && !is_alone(j); ++p) {
      coupling_weights[j] += std::abs(P.value[p]) * of_column(P.row[p]) / of_column(j);
    }
  }
  coupling = problem.P;
  coupling.prune([&](Index /*row*/, Index j, double /*value*/) { return !is_alone(j); });
}

}  // namespace saddle::internal::pdhg
