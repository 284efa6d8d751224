#include "pdhg/matrices.hpp"

#include "linalg/csc.hpp"

namespace saddle::internal::pdhg {

Matrices::Matrices(const ConicForm& problem, bool save_memory)
    : partition(partition_of(problem)),
      by_rows(problem.A, SlicedMatrix::Lines::rows),
      by_columns(problem.A, save_memory ? SlicedMatrix::Lines::columns_in_place
                                        : SlicedMatrix::Lines::columns) {
  if (problem.P.nonZeros() == 0) return;
  const Csc P(problem.P);
  const auto is_alone = [&](Index j) { return P.count(j) == 1 && P.row[P.start[j]] == j; };
  diagonal.resize(P.columns);
  for (int j = 0; j < P.columns; ++j) diagonal[j] = is_alone(j) ? P.value[P.start[j]] : 0;
  coupling = problem.P;
  coupling.prune([&](Index /*row*/, Index j, double /*value*/) { return !is_alone(j); });
}

}  // namespace saddle::internal::pdhg
