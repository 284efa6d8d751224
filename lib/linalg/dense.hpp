// Dense kernels over BLAS and LAPACK. Each holds a BlasCall, and where it takes `threads` it
// spreads fixed tiles over them, so the bits never depend on the count. An output must not overlap
// an input. Only what returns a matrix or a vector by value allocates.
#pragma once

#include <functional>
#include <vector>

#include "saddle/types.hpp"

namespace saddle::internal::dense {

using MatrixView = Eigen::Ref<Matrix>;
using ConstMatrixView = Eigen::Ref<const Matrix>;

/// C = alpha·op(A)·op(B) + beta·C. With beta = 0, C is not read.
struct Product {
  bool transpose_a = false;
  bool transpose_b = false;
  double alpha = 1;
  double beta = 0;
  int threads = 1;
};

void multiply(const ConstMatrixView& A, const ConstMatrixView& B, MatrixView C,
              const Product& form = {});

/// The same for a square C, of which only the lower triangle is wanted. The rest may be written.
void multiply_lower(const ConstMatrixView& A, const ConstMatrixView& B, MatrixView C,
                    const Product& form = {});

/// y = alpha·op(A)·x + beta·y.
void multiply_vector(const ConstMatrixView& A, ConstVectorView x, VectorView y,
                     const Product& form = {});

/// The lower triangle of C = alpha·op(A)·op(A)ᵀ + beta·C: AAᵀ, or AᵀA with `transpose_a`. The rest
/// may be written.
void gram(const ConstMatrixView& A, MatrixView C, const Product& form = {});

/// Copies the lower triangle onto the upper.
void mirror_lower(MatrixView A, int threads = 1);

void transpose(const ConstMatrixView& A, MatrixView At, int threads = 1);

/// Which side of B a lower triangular L stands on, and whether as Lᵀ.
struct Triangle {
  bool transpose = false;
  bool on_right = false;
  int threads = 1;
};

/// B ← op(L)·B or B·op(L), and the same with the inverse. The upper triangle of L is not read.
void multiply_triangular(const ConstMatrixView& L, MatrixView B, const Triangle& form = {});
void solve_triangular(const ConstMatrixView& L, MatrixView B, const Triangle& form = {});

/// Overwrites the lower triangle of A with L, where A = LLᵀ. False if A is
/// not positive definite. A long factorization calls `between_blocks`, which may throw.
[[nodiscard]] bool cholesky(MatrixView A, int threads = 1,
                            const std::function<void()>& between_blocks = {});

/// B ← (LLᵀ)⁻¹B.
void cholesky_solve(const ConstMatrixView& L, MatrixView B, int threads = 1);

/// The workspace for eigenvalues of symmetric matrices up to one order.
class SymmetricEigen {
 public:
  explicit SymmetricEigen(Index order = 0);

  /// Both read the lower triangle of A and give ascending values; false if A is not finite.
  /// The first overwrites A with the eigenvectors, and the second with rubbish.
  [[nodiscard]] bool decompose(MatrixView A, VectorView values);
  [[nodiscard]] bool eigenvalues(MatrixView A, VectorView values);

 private:
  bool run(char job, MatrixView& A, VectorView& values);

  Vector work_;
  std::vector<int> integer_work_;
};

/// The thin decomposition A = U·diag(values)·Vt of matrices of one shape; the values descend.
class Svd {
 public:
  Svd(Index rows, Index columns);

  /// Destroys A. False if it is not finite.
  [[nodiscard]] bool decompose(MatrixView A);

  Matrix U;
  Vector values;
  Matrix Vt;

 private:
  Vector work_;
  std::vector<int> integer_work_;
};

/// Overwrites the upper triangle of A, which is not wide, with the R of A = QR.
void triangularize(Matrix& A);

/// Column columns[j] of A is column j of QR. Q is square, and R's diagonal falls in magnitude.
struct PivotedQr {
  Matrix Q;
  Matrix R;
  std::vector<int> columns;
  Index rank = 0;  ///< the diagonal entries above `tolerance` times the first
};

[[nodiscard]] PivotedQr pivoted_qr(Matrix A, double tolerance = 1e-12);

/// The shortest x that minimizes ‖Ax − b‖, where the rank of A is judged as above.
[[nodiscard]] Vector least_squares(Matrix A, ConstVectorView b, double tolerance = 1e-12);

}  // namespace saddle::internal::dense
