#include "structure/share.hpp"

#include "structure/labels.hpp"

namespace saddle::internal::structure {
namespace {

SparseMatrix submatrix(const SparseMatrix& matrix, const std::vector<int>& rows,
                       const std::vector<int>& columns) {
  std::vector<int> number(matrix.rows(), -1);
  for (int k = 0; k < std::ssize(rows); ++k) number[rows[k]] = k;
  std::vector<Eigen::Triplet<double>> entries;
  for (int k = 0; k < std::ssize(columns); ++k) {
    for (SparseMatrix::InnerIterator it(matrix, columns[k]); it; ++it) {
      if (number[it.index()] >= 0) entries.emplace_back(number[it.index()], k, it.value());
    }
  }
  SparseMatrix part(std::ssize(rows), std::ssize(columns));
  part.setFromTriplets(entries.begin(), entries.end());
  return part;
}

}  // namespace

void append_labeled(const std::vector<int>& labels, int wanted, std::vector<int>& indices) {
  for (int k = 0; k < std::ssize(labels); ++k) {
    if (labels[k] == wanted) indices.push_back(k);
  }
}

QuadraticProgram part_of(const QuadraticProgram& problem, const std::vector<int>& variables,
                         const std::vector<int>& rows) {
  return {.P = problem.P.size() > 0 ? submatrix(problem.P, variables, variables) : problem.P,
          .q = problem.q(variables),
          .A = submatrix(problem.A, rows, variables),
          .l = problem.l(rows),
          .u = problem.u(rows),
          .lb = problem.lb(variables),
          .ub = problem.ub(variables),
          .sense = problem.sense};
}

Structure cut_by_columns(const QuadraticProgram& problem, int blocks) {
  Structure cut{std::vector<int>(problem.q.size()), std::vector<int>(problem.l.size(), linking),
                blocks};
  cut.linking_rows = problem.l.size();
  const Index total = problem.A.nonZeros() + problem.q.size();
  for (Index j = 0, before = 0; j < problem.q.size(); before += 1 + problem.A.col(j++).nonZeros()) {
    const bool joined =
        problem.P.size() > 0 && problem.P.col(j).nonZeros() > (problem.P.coeff(j, j) != 0 ? 1 : 0);
    cut.variable_blocks[j] = joined ? 0 : static_cast<int>(before * blocks / total);
  }
  return cut;
}

Share share_of(const QuadraticProgram& problem, const Structure& structure, int rank, int ranks) {
  const Structure dealt = bundled(structure, ranks);
  std::vector<int> variables, rows;
  for (const int label : {linking, rank}) {
    append_labeled(dealt.variable_blocks, label, variables);
    append_labeled(dealt.row_blocks, label, rows);
  }
  Share share{part_of(problem, variables, rows), structure.linking_variables,
              structure.linking_rows, variables, rows};
  share.problem.r = rank == 0 ? problem.r : 0;
  return share;
}

}  // namespace saddle::internal::structure
