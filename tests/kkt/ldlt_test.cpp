#include "saddle/ldlt.hpp"

#include <doctest/doctest.h>

#include <Eigen/LU>

#include "kkt/conjugate_residuals.hpp"
#include "kkt/kkt_system.hpp"
#include "saddle/error.hpp"
#include "support/random.hpp"

namespace ldlt_test {

using namespace saddle;
using doctest::Contains;

// [H Aᵀ; A 0] with H definite and A of full rank.
Matrix kkt_matrix(testing::Random& random, Index n, Index m) {
  Matrix H = random.semidefinite(n, n / 2);
  H.diagonal() += random.vector(n, 0.5, 2);
  Matrix A = random.sparse(m, n, 2);
  A.diagonal() += random.vector(m, 3, 4);
  return (Matrix(n + m, n + m) << H, A.transpose(), A, Matrix::Zero(m, m)).finished();
}

TEST_CASE(
    "Ldlt solves a KKT matrix with a zero block to rounding error, and again with new values") {
  testing::Random random(1);
  const Matrix K = kkt_matrix(random, 70, 30);
  const Matrix B = random.dense(100, 4);
  Ldlt ldlt;
  ldlt.factor(K.sparseView());
  CHECK(ldlt.inertia() == Inertia{70, 30, 0});
  CHECK((ldlt.solve(B) - K.partialPivLu().solve(B)).norm() < 1e-12);
  CHECK(ldlt.residual() < 1e-14);

  const Vector scale = (random.vector(100, -9, 9).array().exp()).matrix();
  ldlt.refactor((scale.asDiagonal() * K * scale.asDiagonal()).eval().sparseView(0, 0));
  const Vector x = scale.asDiagonal() * ldlt.solve(scale.asDiagonal() * B.col(0));
  CHECK((K * x - B.col(0)).norm() < 1e-10);
}

TEST_CASE("Ldlt reports the inertia of indefinite and singular matrices") {
  Ldlt ldlt({.storage = Storage::upper});
  ldlt.factor(Matrix{{1, 3, 0}, {0, 2, 0}, {0, 0, 5}}.sparseView());
  CHECK(ldlt.inertia() == Inertia{2, 1, 0});

  // The second constraint is twice the first.
  ldlt.factor(Matrix{{2, 0, 1, 2}, {0, 3, 4, 8}, {0, 0, 0, 0}, {0, 0, 0, 0}}.sparseView());
  CHECK(ldlt.inertia() == Inertia{2, 1, 1});
  (void)ldlt.solve(Vector{{0, 0, 1, 2}});
  CHECK(ldlt.residual() < 1e-12);
  (void)ldlt.solve(Vector{{0, 0, 1, 3}});
  CHECK(ldlt.residual() > 1e-3);
}

TEST_CASE("Ldlt names what was done out of order") {
  Ldlt ldlt;
  CHECK_THROWS_WITH_AS((void)ldlt.solve(Vector::Zero(2)), Contains("call factor"), InputError);
  ldlt.analyze(Matrix{{2, 0}, {0, 3}}.sparseView());
  CHECK_THROWS_WITH_AS(ldlt.refactor(Matrix{{2, 1}, {1, 3}}.sparseView()), Contains("pattern"),
                       InputError);
  CHECK_THROWS_WITH_AS(ldlt.factor(Matrix{{2, 1}, {0, 3}}.sparseView()), Contains("symmetric"),
                       InputError);
}

TEST_CASE("Krylov refinement finds what the regularization hides") {
  using namespace internal;
  const Vector diagonal{{3, 2e-12, 0.5, 7e-13, 4}};
  const Vector expected{{0.3, -2e11, 1.1, 5e11, -0.6}};
  const Vector b = diagonal.cwiseProduct(expected);
  Context context;
  KktSystem kkt(Matrix(diagonal.asDiagonal()).sparseView(0, 0), SparseMatrix(0, 5), context);
  kkt.factor({.positive = 1e-9});
  Vector x(5);
  CHECK(kkt.solve(b, x) > 0.1);
  Vector residual = b - diagonal.cwiseProduct(x);
  const auto correct = [&](Vector& step, Vector& image) {
    kkt.solve_in_place(step = residual);
    kkt.multiply(step, image);
  };
  ConjugateResiduals<Vector>(8).refine(x, residual, StallWatch(3), correct,
                                       [&] { return residual.norm() < 1e-9; });
  CHECK((x.cwiseQuotient(expected).array() - 1).abs().maxCoeff() < 1e-8);
}

}  // namespace ldlt_test
