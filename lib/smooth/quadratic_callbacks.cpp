#include "linalg/csc.hpp"
#include "smooth/evaluator.hpp"

namespace saddle::internal {

NonlinearProgram as_nonlinear(const QuadraticProgram& standard) {
  const QuadraticProgram* qp = &standard;
  NonlinearProgram problem{
      .variables = qp->q.size(), .A = qp->A, .l = qp->l, .u = qp->u, .lb = qp->lb, .ub = qp->ub};
  problem.objective = [qp](ConstVectorView x) {
    const Csc P(qp->P);
    double sum = 0;
    for (Index j = 0; j < x.size(); ++j) sum += x[j] * (0.5 * P.dot(j, x.data()) + qp->q[j]);
    return sum + qp->r;
  };
  problem.gradient = [qp](ConstVectorView x, VectorView gradient) {
    multiply_transposed(qp->P, x, gradient);
    gradient += qp->q;
  };

  const auto for_each_upper = [qp](const auto& visit) {
    for (Index j = 0; j < qp->P.cols(); ++j) {
      for (SparseMatrix::InnerIterator it(qp->P, j); it && it.row() <= j; ++it) visit(it);
    }
  };
  Pattern& pattern = problem.hessian_pattern;
  for_each_upper([&](const auto& it) { pattern.push_back({it.row(), it.col()}); });
  if (pattern.empty()) pattern.push_back({0, 0});  // an empty one would stand for a dense matrix
  problem.hessian = [for_each_upper](ConstVectorView, double sigma, ConstVectorView,
                                     VectorView values) {
    Index k = 0;
    for_each_upper([&](const auto& it) { values[k++] = sigma * it.value(); });
  };
  return problem;
}

}  // namespace saddle::internal
