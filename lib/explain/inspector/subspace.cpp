#include "explain/inspector/subspace.hpp"

#include <vector>

#include "linalg/csc.hpp"

namespace saddle::internal::inspector {
namespace {

// The products that forming NNᵀ may take: about a second, and a gigabyte at the worst.
constexpr double most_products = 5e7;

Ldlt factor_with_signs(const SparseMatrix& K, Index positive, double regularization,
                       const Context& context) {
  context.checkpoint();
  std::vector<int> signs(K.rows(), -1);
  std::fill_n(signs.begin(), positive, 1);
  Ldlt factor({.storage = Storage::upper,
               .signs = std::move(signs),
               .regularization = regularization,
               .threads = context.threads()});
  factor.factor(K.triangularView<Eigen::Upper>());
  return factor;
}

}  // namespace

SparseMatrix identity(Index size) {
  SparseMatrix matrix(size, size);
  matrix.setIdentity();
  return matrix;
}

SparseMatrix side_by_side(const SparseMatrix& left, const SparseMatrix& right) {
  SparseMatrix both(left.rows(), left.cols() + right.cols());
  both.reserve(left.nonZeros() + right.nonZeros());
  for (Index j = 0; j < both.cols(); ++j) {
    both.startVec(j);
    const bool on_left = j < left.cols();
    for (SparseMatrix::InnerIterator it(on_left ? left : right, on_left ? j : j - left.cols()); it;
         ++it) {
      both.insertBack(it.row(), j) = it.value();
    }
  }
  both.finalize();
  return both;
}

double column_norm(const SparseMatrix& matrix) {
  return max_norm(matrix.cwiseAbs().transpose() * Vector::Ones(matrix.rows()));
}

SaddleSystem::SaddleSystem(const SparseMatrix& H, const SparseMatrix& N, const Context& context)
    : variables_(N.rows()), constraints_(N.cols()) {
  SparseMatrix K = side_by_side(H, N);
  K.conservativeResize(K.cols(), K.cols());
  factor_ = factor_with_signs(K, variables_, LdltOptions{}.regularization, context);
}

SaddleSystem::Solution SaddleSystem::solve(const Vector& f, const Vector& g) {
  Vector right = Vector::Zero(variables_ + constraints_);
  right.head(variables_) = f;
  right.tail(g.size()) = g;
  const Vector solution = factor_.solve(right);
  return {solution.head(variables_), solution.tail(constraints_)};
}

bool shown_definite(const SparseMatrix& H, const SparseMatrix& N, double weight, double shift,
                    const Context& context) {
  double products = 0;
  for (Index k = 0; k < N.cols(); ++k) products += std::pow(Csc(N).count(k), 2);
  if (products > most_products) return false;
  const SparseMatrix outer = N * SparseMatrix(N.transpose());
  const SparseMatrix sum = H + weight * outer - shift * identity(H.rows());
  constexpr double rounding = 1e-16;
  return factor_with_signs(sum, sum.rows(), rounding, context).inertia().positive == sum.rows();
}

}  // namespace saddle::internal::inspector
