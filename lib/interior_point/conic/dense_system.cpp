#include "interior_point/conic/dense_system.hpp"

#include <algorithm>

#include "core/parallel.hpp"
#include "linalg/dense.hpp"

namespace saddle::internal::conic {
namespace {

// Columns between looks at the deadline. A narrower panel would slow the products down.
constexpr Index panel_width = 192;

// The side of a square that is transposed within the cache.
constexpr Index square_side = 32;

constexpr double least_share = 1e-15;
constexpr double greatest_share = 1e-3;
constexpr double share_growth = 10;

}  // namespace

double next_diagonal_share(double share) { return std::max(least_share, share_growth * share); }

DenseSystem::DenseSystem(Index size, double sign, Context& context)
    : context_(context), sign_(sign) {
  const auto order = static_cast<double>(size);
  context.require_memory(sizeof(double) * order * order,
                         "the Schur complement of a semidefinite cone");
  array_.resize(size, size);
}

Matrix& DenseSystem::clear() {
  parallel_tiles(context_.threads(), array_.cols(), panel_width, [&](Index begin, Index end) {
    context_.checkpoint();
    array_.middleCols(begin, end - begin).setZero();
  });
  return array_;
}

// Leaves the positive definite matrix in both.
void DenseSystem::add_triangles() {
  const Index size = array_.cols();
  parallel_for(context_.threads(), (size + square_side - 1) / square_side, [&](Index band) {
    context_.checkpoint();
    const Index first = band * square_side, end = std::min(first + square_side, size);
    for (Index i = 0; i < end; ++i) {
      for (Index j = std::max(first, i + 1); j < end; ++j)
        array_(i, j) = array_(j, i) = sign_ * (array_(i, j) + array_(j, i));
    }
  });
  diagonal_ = sign_ * array_.diagonal();
}

// Left-looking, by panels. The upper triangle stays as it is.
bool DenseSystem::factor_lower() {
  const Index size = array_.cols();
  const int threads = context_.threads();
  array_.diagonal() = (1 + share_) * diagonal_;
  for (Index first = 0; first < size; first += panel_width) {
    context_.checkpoint();
    const Index width = std::min(panel_width, size - first), rest = size - first - width;
    auto pivots = array_.block(first, first, width, width);
    auto below = array_.block(first + width, first, rest, width);
    const auto beside = array_.block(first, 0, width, first);
    if (first > 0) dense::gram(beside, pivots, {.alpha = -1, .beta = 1, .threads = threads});
    if (!dense::cholesky(pivots)) return false;
    if (rest == 0) break;
    if (first > 0) {
      dense::multiply(array_.bottomLeftCorner(rest, first), beside, below,
                      {.transpose_b = true, .alpha = -1, .beta = 1, .threads = threads});
    }
    dense::solve_triangular(pivots, below,
                            {.transpose = true, .on_right = true, .threads = threads});
  }
  return true;
}

void DenseSystem::factor() {
  Statistics& statistics = context_.statistics;
  const ScopedTimer timer(statistics.factor_seconds);
  const auto order = static_cast<double>(array_.cols());
  statistics.factor_nonzeros = array_.cols() * (array_.cols() + 1) / 2;
  statistics.factor_flops = order * order * order / 3;
  context_.choices.factorization = {Factorizer::supernodal, Ordering::natural, KktForm::full};
  add_triangles();
  for (++statistics.factorizations; !factor_lower(); ++statistics.factorizations) {
    if (share_ >= greatest_share) {
      array_.diagonal().setConstant(std::nan(""));
      return;
    }
    share_ = next_diagonal_share(share_);
    array_.triangularView<Eigen::StrictlyLower>() = array_.transpose();
  }
}

void DenseSystem::solve_in_place(Eigen::Ref<Matrix> B) {
  const ScopedTimer timer(context_.statistics.solve_seconds);
  context_.statistics.solves += B.cols();
  parallel_for(context_.threads(), B.cols(),
               [&](Index k) { dense::cholesky_solve(array_, B.col(k)); });
  B *= sign_;
}

}  // namespace saddle::internal::conic
