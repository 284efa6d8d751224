#include "interior_point/conic/dense_system.hpp"

#include <cmath>

#include "core/parallel.hpp"
#include "linalg/dense.hpp"

namespace saddle::internal::conic {

DenseSystem::DenseSystem(Index size, double sign, Context& context)
    : context_(context), sign_(sign) {
  const auto order = static_cast<double>(size);
  context.require_memory(sizeof(double) * order * order,
                         "the Schur complement of a semidefinite cone");
  array_.resize(size, size);
}

void DenseSystem::clear() {
  const Index size = array_.cols();
  for_each_band(context_.threads(), size, [&](Index first, Index end) {
    context_.checkpoint();
    array_.block(first, first, size - first, end - first).setZero();
  });
}

Matrix DenseSystem::upper() const {
  return Matrix(array_.triangularView<Eigen::Lower>()).reverse();
}

bool DenseSystem::factor() {
  Statistics& statistics = context_.statistics;
  const ScopedTimer timer(statistics.factor_seconds);
  const auto order = static_cast<double>(array_.cols());
  statistics.factor_nonzeros = array_.cols() * (array_.cols() + 1) / 2;
  statistics.factor_flops = order * order * order / 3;
  context_.choices.factorization = {Factorizer::supernodal, Ordering::natural, KktForm::full};
  ++statistics.factorizations;
  for (Index j = 0; sign_ < 0 && j < array_.cols(); ++j)
    array_.col(j).tail(array_.cols() - j) *= -1;
  if (dense::cholesky(array_, context_.threads(), [&] { context_.checkpoint(); })) return true;
  array_.diagonal().setConstant(std::nan(""));
  return false;
}

void DenseSystem::solve_in_place(Eigen::Ref<Matrix> B) {
  const ScopedTimer timer(context_.statistics.solve_seconds);
  context_.statistics.solves += B.cols();
  parallel_for(context_.threads(), B.cols(), [&](Index k) {
    B.col(k).reverseInPlace();
    dense::cholesky_solve(array_, B.col(k));
    B.col(k).reverseInPlace();
  });
  B *= sign_;
}

}  // namespace saddle::internal::conic
