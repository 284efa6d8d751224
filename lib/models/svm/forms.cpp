#include "models/svm/forms.hpp"

#include <vector>

#include "linalg/csc.hpp"
#include "saddle/cone_program.hpp"
#include "saddle/solver.hpp"

namespace saddle::internal::svm {
namespace {

using Entries = std::vector<Eigen::Triplet<double>>;

SparseMatrix assembled(const Entries& entries, Index rows, Index columns) {
  SparseMatrix matrix(rows, columns);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

/// The first `count` diagonal entries of a matrix, moved down by `offset`.
SparseMatrix leading_identity(Index count, Index rows, Index columns, Index offset = 0) {
  Entries entries;
  for (Index j = 0; j < count; ++j) entries.emplace_back(j + offset, j, 1);
  return assembled(entries, rows, columns);
}

/// Only directions are wanted, so the samples can be measured in units of their largest entry.
double unit_of(const Classes& classes) {
  const double largest = max_norm(classes.X.coeffs().matrix());
  return largest > 0 ? largest : 1;
}

/// Row i gives signᵢ(xᵢᵀw + b), for the variables w and b.
Entries signed_scores(const Classes& classes) {
  const double unit = unit_of(classes);
  Entries entries;
  for (Index j = 0; j < classes.X.cols(); ++j) {
    for (SparseMatrix::InnerIterator it(classes.X, j); it; ++it) {
      entries.emplace_back(it.row(), j, classes.signs[it.row()] * it.value() / unit);
    }
  }
  for (Index i = 0; i < classes.X.rows(); ++i) {
    entries.emplace_back(i, classes.X.cols(), classes.signs[i]);
  }
  return entries;
}

Result solve_minimum_norm(const Classes& classes, const Options& options) {
  const Index m = classes.X.rows();
  const Index n = classes.X.cols();
  Result result = solve(QuadraticProgram{.P = leading_identity(n, n + 1, n + 1),
                                         .A = assembled(signed_scores(classes), m, n + 1),
                                         .l = Vector::Ones(m)},
                        options);
  result.y = -result.y;
  return result;
}

/// The variables are w, b and t. The hyperplane w = 0 is always feasible, with t = 0; if that is
/// the best, the multipliers show a common point.
Result solve_maximum_margin(const Classes& classes, const Options& options) {
  const Index m = classes.X.rows();
  const Index n = classes.X.cols();
  Entries entries = signed_scores(classes);
  for (Index i = 0; i < m; ++i) entries.emplace_back(i, n + 1, -1);
  Result result = solve(ConeProgram{.q = Vector::Unit(n + 2, n + 1),
                                    .A = assembled(entries, m, n + 2),
                                    .l = Vector::Zero(m),
                                    .G = leading_identity(n, n + 1, n + 2, 1),
                                    .h = Vector::Unit(n + 1, 0),
                                    .cones = {Cone::second_order(n + 1)},
                                    .sense = Sense::maximize},
                        options);
  result.x.conservativeResize(n + 1);
  result.y = -result.y;
  return result;
}

/// The variables are w = Σαᵢ·signᵢ·xᵢ and α, which keeps the samples' inner products unformed.
Result solve_dual(const Classes& classes, const Options& options) {
  const Index m = classes.X.rows();
  const Index n = classes.X.cols();
  Entries entries;
  for (const auto& entry : signed_scores(classes)) {
    entries.emplace_back(entry.col(), n + entry.row(), entry.value());
  }
  for (Index j = 0; j < n; ++j) entries.emplace_back(j, j, -1);
  QuadraticProgram program{.P = leading_identity(n, n + m, n + m),
                           .q = Vector::Zero(n + m),
                           .A = assembled(entries, n + 1, n + m),
                           .l = Vector::Zero(n + 1),
                           .u = Vector::Zero(n + 1),
                           .lb = Vector::Constant(n + m, -infinity)};
  program.q.tail(m).setConstant(-1);
  program.lb.tail(m).setZero();
  Result result = solve(program, options);
  result.y = result.x.tail(m);
  result.x.conservativeResize(n + 1);
  return result;
}

Result solve_kernel_dual(const Classes& classes, const Options& options) {
  const Index m = classes.X.rows();
  SparseMatrix P = classes.X;
  scale(P, classes.signs / unit_of(classes), classes.signs);
  Result result = solve(QuadraticProgram{.P = P,
                                         .q = Vector::Constant(m, -1),
                                         .A = classes.signs.transpose().sparseView(),
                                         .l = Vector::Zero(1),
                                         .u = Vector::Zero(1),
                                         .lb = Vector::Zero(m)},
                        options);
  if (result.status == Status::nonconvex) {
    result.message =
        "The kernel matrix is not positive semidefinite, so it holds no inner products.";
  }
  result.y = result.x;
  result.x.setZero(m + 1);
  result.x.head(m) = classes.combine(result.y);
  return result;
}

}  // namespace

Result solve_form(const Classes& classes, SvmForm form, const Options& options) {
  if (classes.kernel) return solve_kernel_dual(classes, options);
  if (form == SvmForm::dual) return solve_dual(classes, options);
  if (form == SvmForm::maximum_margin) return solve_maximum_margin(classes, options);
  return solve_minimum_norm(classes, options);
}

}  // namespace saddle::internal::svm
