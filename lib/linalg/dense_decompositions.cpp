// Eigenvalues, singular values and QR. LAPACK prints when given NaN, so each checks first.
#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <limits>

#include "linalg/blas_threads.hpp"
#include "linalg/dense.hpp"
#include "linalg/fortran.hpp"

namespace saddle::internal::dense {
namespace {

// Workspace for each row or column, enough for LAPACK's blocked algorithms.
constexpr Index lapack_block = 66;

// Up to this order, LAPACK spends more on its calls of BLAS than on arithmetic.
constexpr int tiny_eigen_order = 24;

bool decompose_tiny(bool with_vectors, MatrixView& A, VectorView& values) {
  using Tiny = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::ColMajor,
                             tiny_eigen_order, tiny_eigen_order>;
  const Eigen::SelfAdjointEigenSolver<Tiny> solver(
      A, with_vectors ? Eigen::ComputeEigenvectors : Eigen::EigenvaluesOnly);
  values.head(A.rows()) = solver.eigenvalues();
  if (with_vectors) A = solver.eigenvectors();
  return solver.info() == Eigen::Success;
}

int length(const auto& work) {
  return static_cast<int>(std::min<Index>(std::ssize(work), std::numeric_limits<int>::max()));
}

}  // namespace

SymmetricEigen::SymmetricEigen(Index order)
    : work_(1 + (2 * order + lapack_block) * order), integer_work_(3 + 5 * order) {}

bool SymmetricEigen::decompose(MatrixView A, VectorView values) { return run('V', A, values); }
bool SymmetricEigen::eigenvalues(MatrixView A, VectorView values) { return run('N', A, values); }

bool SymmetricEigen::run(char job, MatrixView& A, VectorView& values) {
  const int order = static_cast<int>(A.rows()), lda = static_cast<int>(A.outerStride());
  if (order == 0) return true;
  for (int j = 0; j < order; ++j) {
    if (!std::isfinite(A.col(j).tail(order - j).sum())) return false;
  }
  if (order <= tiny_eigen_order) return decompose_tiny(job == 'V', A, values);
  const BlasCall call;
  const int reals = length(work_), integers = length(integer_work_);
  int info = 0;
  dsyevd_(&job, "L", &order, A.data(), &lda, values.data(), work_.data(), &reals,
          integer_work_.data(), &integers, &info, 1, 1);
  return info == 0;
}

Svd::Svd(Index rows, Index columns)
    : U(rows, std::min(rows, columns)),
      values(U.cols()),
      Vt(U.cols(), columns),
      work_(4 * U.cols() * U.cols() + lapack_block * (rows + columns)),
      integer_work_(8 * U.cols()) {}

bool Svd::decompose(MatrixView A) {
  if (A.size() == 0) return true;
  if (!A.allFinite()) return false;
  const BlasCall call;
  const int rows = static_cast<int>(A.rows()), columns = static_cast<int>(A.cols());
  const int lda = static_cast<int>(A.outerStride()), ldv = length(values), reals = length(work_);
  int info = 0;
  dgesdd_("S", &rows, &columns, A.data(), &lda, values.data(), U.data(), &rows, Vt.data(), &ldv,
          work_.data(), &reals, integer_work_.data(), &info, 1);
  return info == 0;
}

void triangularize(Matrix& A) {
  if (A.size() == 0 || !std::isfinite(A.sum())) return;
  const BlasCall call;
  const int rows = static_cast<int>(A.rows()), columns = static_cast<int>(A.cols());
  const int block = static_cast<int>(std::min<Index>(lapack_block, columns));
  Matrix reflectors(block, columns), work(block, columns);
  int info = 0;
  dgeqrt_(&rows, &columns, &block, A.data(), &rows, reflectors.data(), &block, work.data(), &info);
}

PivotedQr pivoted_qr(Matrix A, double tolerance) {
  const int rows = static_cast<int>(A.rows()), columns = static_cast<int>(A.cols());
  const int steps = std::min(rows, columns);
  PivotedQr qr{.Q = Matrix::Identity(rows, rows), .R = A, .columns = std::vector<int>(columns)};
  if (steps == 0 || !A.allFinite()) {
    for (int j = 0; j < columns; ++j) qr.columns[j] = j;
    return qr;
  }
  const BlasCall call;
  Vector reflectors(steps), work(lapack_block * (rows + columns));
  const int reals = length(work);
  int info = 0;
  dgeqp3_(&rows, &columns, A.data(), &rows, qr.columns.data(), reflectors.data(), work.data(),
          &reals, &info);
  for (int& column : qr.columns) --column;
  qr.R = A.triangularView<Eigen::Upper>();
  qr.Q.leftCols(steps) = A.leftCols(steps);
  dorgqr_(&rows, &rows, &steps, qr.Q.data(), &rows, reflectors.data(), work.data(), &reals, &info);
  qr.rank = (A.diagonal().array().abs() > tolerance * std::abs(A(0, 0))).count();
  return qr;
}

Vector least_squares(Matrix A, ConstVectorView b, double tolerance) {
  const int rows = static_cast<int>(A.rows()), columns = static_cast<int>(A.cols());
  if (A.size() == 0) return Vector::Zero(columns);
  if (!A.allFinite() || !b.allFinite()) return Vector::Constant(columns, std::nan(""));
  const BlasCall call;
  Vector x = Vector::Zero(std::max(rows, columns)), work(lapack_block * (rows + columns));
  x.head(rows) = b;
  std::vector<int> pivots(columns);
  const int one = 1, ldx = length(x), reals = length(work);
  int rank = 0, info = 0;
  dgelsy_(&rows, &columns, &one, A.data(), &rows, x.data(), &ldx, pivots.data(), &tolerance, &rank,
          work.data(), &reals, &info);
  return x.head(columns);
}

}  // namespace saddle::internal::dense
