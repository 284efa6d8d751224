#include "pdhg/matrices.hpp"

#include "linalg/csc.hpp"

namespace saddle::internal::pdhg {
namespace {

std::vector<int> line_lengths(const SparseMatrix& A, SlicedMatrix::Lines lines) {
  const Csc csc(A);
  std::vector<int> lengths(lines == SlicedMatrix::Lines::rows ? A.rows() : A.cols());
  for (int j = 0; j < csc.columns; ++j) {
    for (int p = csc.start[j]; p < csc.start[j + 1]; ++p) {
      ++lengths[lines == SlicedMatrix::Lines::rows ? csc.row[p] : j];
    }
  }
  return lengths;
}

// An empty line may take any step. A little is added so that the norm is below 1.
Vector weights_from(const Vector& sums) { return (sums.array() > 0).select(1.002 * sums, 1); }

}  // namespace

Matrices::Matrices(const QuadraticProgram& problem, const Partition& cut)
    : partition(cut),
      rows(line_lengths(problem.A, SlicedMatrix::Lines::rows)),
      columns(line_lengths(problem.A, SlicedMatrix::Lines::columns)),
      by_rows(problem.A, SlicedMatrix::Lines::rows, rows, columns),
      by_columns(problem.A, SlicedMatrix::Lines::columns, rows, columns) {
  const Csc A(problem.A), P(problem.P);
  Vector row_sums = Vector::Zero(rows.size()), column_sums = Vector::Zero(columns.size());
  for (int j = 0; j < A.columns; ++j) {
    for (int p = A.start[j]; p < A.start[j + 1]; ++p) {
      row_sums[rows.place[A.row[p]]] += std::abs(A.value[p]);
      column_sums[columns.place[j]] += std::abs(A.value[p]);
    }
  }
  if (partition.shared()) {
    Vector buffer(partition.shared_rows());
    add_up_shared(row_sums, buffer);
    owned_rows.setOnes(rows.size());
    for (Index i = 0; i < partition.first_own_row(); ++i) owned_rows[rows.place[i]] = 0;
  }
  row_weights = weights_from(row_sums);
  column_weights = weights_from(column_sums);
  if (problem.P.nonZeros() == 0) return;

  diagonal = coupling_weights = Vector::Zero(columns.size());
  std::vector<Eigen::Triplet<double>> entries;
  for (int j = 0; j < P.columns; ++j) {
    const int place = columns.place[j];
    for (int p = P.start[j]; p < P.start[j + 1]; ++p) {
      if (P.count(j) == 1 && P.row[p] == j) {
        diagonal[place] = P.value[p];
      } else {
        entries.emplace_back(columns.place[P.row[p]], place, P.value[p]);
        coupling_weights[place] += std::abs(P.value[p]);
      }
    }
  }
  coupling.resize(columns.size(), columns.size());
  coupling.setFromTriplets(entries.begin(), entries.end());
}

void Matrices::add_up_shared(Vector& by_row, Vector& buffer) const {
  rows.restore(by_row, buffer);
  partition.add_up(buffer);
  for (Index i = 0; i < buffer.size(); ++i) by_row[rows.place[i]] = buffer[i];
}

}  // namespace saddle::internal::pdhg
