#include "linalg/dense.hpp"

#include <doctest/doctest.h>

#include <cmath>

#include "support/random.hpp"

namespace saddle::internal::dense {
namespace {

// Against plain loops: Eigen's own products are slow to compile.
Matrix times(const Matrix& A, const Matrix& B) { return A.lazyProduct(B); }
Matrix lower_part(const Matrix& A) { return A.triangularView<Eigen::Lower>(); }
bool agree(const Matrix& A, const Matrix& B) { return (A - B).norm() <= 1e-11 * B.norm(); }

TEST_CASE("dense products over several tiles agree with plain loops") {
  testing::Random random(1);
  const Matrix A = random.dense(210, 37), B = random.dense(37, 210), At = A.transpose();
  const Matrix product = times(A, B);
  Matrix C(210, 210);
  multiply(A, B, C, {.threads = 2});
  CHECK(agree(C, product));
  multiply(At, B, C, {.transpose_a = true, .alpha = 2, .beta = -1});
  CHECK(agree(C, product));
  multiply_lower(A, A, C, {.transpose_b = true, .threads = 2});
  const Matrix square = times(A, At);
  CHECK(agree(lower_part(C), lower_part(square)));
  gram(At, C, {.transpose_a = true, .threads = 2});
  mirror_lower(C);
  CHECK(agree(C, square));
}

TEST_CASE("tiny products agree with plain loops") {
  testing::Random random(4);
  const Matrix A = random.dense(3, 5), B = random.dense(5, 4), product = times(A, B);
  Matrix C = Matrix::Constant(3, 4, std::nan(""));
  multiply(A, B, C);
  CHECK(agree(C, product));
  multiply(A.transpose(), B.transpose(), C,
           {.transpose_a = true, .transpose_b = true, .alpha = 3, .beta = -2});
  CHECK(agree(C, product));
}

TEST_CASE("a Cholesky factor solves its system, spares the upper triangle, and ignores the team") {
  testing::Random random(2);
  for (const Index order : {1, 7, 20, 21, 33, 97, 450, 641, 790}) {
    CAPTURE(order);
    Matrix A = random.dense(order, order);
    mirror_lower(A);
    A.diagonal().array() += 80;
    Matrix L = A, other = A;
    REQUIRE(cholesky(L, 1));
    REQUIRE(cholesky(other, 3));
    CHECK(L == other);
    CHECK(L - lower_part(L) == A - lower_part(A));
    for (const Index columns : {1, 2}) {
      const Matrix X = random.dense(order, columns);
      Matrix B = times(A, X);
      cholesky_solve(L, B);
      CHECK(agree(B, X));
    }
    for (const double spoiled : {-1.0, infinity, std::nan("")}) {
      other = A;
      other(order - 1, order - 1) = spoiled;
      CHECK_FALSE(cholesky(other, 2));
    }
  }
}

TEST_CASE("the second difference matrix has its known eigenvalues") {
  Matrix A = 2 * Matrix::Identity(9, 9);
  A.diagonal(-1).setConstant(-1);
  Vector values(9);
  SymmetricEigen eigen(12);
  REQUIRE(eigen.decompose(A, values));
  for (int k = 0; k < 9; ++k)
    CHECK(values[k] == doctest::Approx(2 - 2 * std::cos(M_PI * (k + 1) / 10)));
  A(3, 2) = std::nan("");
  CHECK_FALSE(eigen.eigenvalues(A, values));
}

TEST_CASE("the SVD, pivoted QR and least squares all see a planted rank") {
  testing::Random random(3);
  const Matrix A = times(random.dense(8, 3), random.dense(3, 6));
  Matrix copy = A;
  Svd svd(8, 6);
  REQUIRE(svd.decompose(copy));
  CHECK((svd.values.array() > 1e-12).count() == 3);
  CHECK(agree(times(svd.U * svd.values.asDiagonal(), svd.Vt), A));

  const PivotedQr qr = pivoted_qr(A);
  CHECK(qr.rank == 3);
  CHECK(agree(times(qr.Q, qr.R), A(Eigen::indexing::all, qr.columns)));

  const Vector shortest = times(A.transpose(), random.dense(8, 1));  // it lies in the row space
  CHECK(agree(least_squares(A, Vector(times(A, shortest))), shortest));
}

}  // namespace
}  // namespace saddle::internal::dense
