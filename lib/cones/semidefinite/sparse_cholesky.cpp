#include "cones/semidefinite/sparse_cholesky.hpp"

#include "core/parallel.hpp"
#include "linalg/csc.hpp"
#include "linalg/ordering/ordering.hpp"
#include "linalg/underflow.hpp"

namespace saddle::internal {
namespace {

// Right-hand sides that are solved for together: as many as the vector registers hold.
constexpr Index strip_rows = 16;
constexpr Index strips_per_tile = 6;
using Lanes = Eigen::Array<double, strip_rows, 1>;
using Strip = Eigen::Array<double, strip_rows, Eigen::Dynamic>;

// Each column of L starts with its diagonal.
void divide_strip(const Csc& L, Strip& strip) {
  for (int j = 0; j < L.columns; ++j) {
    const Lanes x = strip.col(j) *= 1 / L.value[L.start[j]];
    if (x.abs().maxCoeff() == 0) continue;
    for (int p = L.start[j] + 1; p < L.start[j + 1]; ++p) strip.col(L.row[p]) -= L.value[p] * x;
  }
  for (int j = L.columns - 1; j >= 0; --j) {
    Lanes x = strip.col(j);
    for (int p = L.start[j] + 1; p < L.start[j + 1]; ++p) x -= L.value[p] * strip.col(L.row[p]);
    strip.col(j) = x * (1 / L.value[L.start[j]]);
  }
}

}  // namespace

double SparseCholesky::analyze(const SparseMatrix& upper) {
  const EliminationTree tree = order_pivots(upper, Ordering::minimum_fill);
  pivot_of_row_.resize(upper.cols());
  for (int k = 0; k < tree.size(); ++k) pivot_of_row_.indices()[tree.order[k]] = k;
  return static_cast<double>(tree.nonzeros);
}

bool SparseCholesky::factor(const SparseMatrix& upper) {
  SparseMatrix permuted(upper.rows(), upper.cols());
  permuted.selfadjointView<Eigen::Upper>() =
      upper.selfadjointView<Eigen::Upper>().twistedBy(pivot_of_row_);
  cholesky_.compute(permuted);
  return cholesky_.info() == Eigen::Success && upper.coeffs().allFinite();
}

// load(first, count, strip, scratch) gives right-hand sides as rows, in the pivots' order.
template <class Load>
void SparseCholesky::solve_in_strips(Matrix& solution, const Context& context,
                                     const Load& load) const {
  const Csc L(cholesky_.matrixL().nestedExpression());
  const int* pivot = pivot_of_row_.indices().data();
  const Index order = solution.rows(), strips = (order + strip_rows - 1) / strip_rows;
  parallel_tiles(context.threads(), strips, strips_per_tile, [&](Index begin, Index end) {
    context.checkpoint();
    const AbruptUnderflow underflow;
    Strip strip = Strip::Zero(strip_rows, order), scratch = strip;
    for (Index first = begin * strip_rows; first < end * strip_rows; first += strip_rows) {
      const Index count = std::min(strip_rows, order - first);
      load(first, count, strip, scratch);
      divide_strip(L, strip);
      for (Index k = 0; k < count; ++k) {
        for (Index i = 0; i < order; ++i) solution(i, first + k) = strip(k, pivot[i]);
      }
    }
  });
}

void SparseCholesky::divide(Matrix& B, const Context& context) const {
  const int* pivot = pivot_of_row_.indices().data();
  solve_in_strips(B, context, [&](Index first, Index count, Strip& strip, Strip& /*scratch*/) {
    for (Index i = 0; i < B.rows(); ++i) {
      for (Index k = 0; k < count; ++k) strip(k, pivot[i]) = B(i, first + k);
    }
  });
}

void SparseCholesky::divide(const SparseMatrix& X, const Matrix& B, double shift, Matrix& quotient,
                            const Context& context) const {
  const int* pivot = pivot_of_row_.indices().data();
  const Csc rows(X);
  solve_in_strips(quotient, context, [&](Index first, Index count, Strip& strip, Strip& given) {
    for (Index i = 0; i < B.rows(); ++i) {
      for (Index k = 0; k < count; ++k) given(k, i) = B(i, first + k);
    }
    for (int i = 0; i < rows.columns; ++i) {
      Lanes sum = Lanes::Zero();
      for (int p = rows.start[i]; p < rows.start[i + 1]; ++p)
        sum += rows.value[p] * given.col(rows.row[p]);
      strip.col(pivot[i]) = sum;
    }
    for (Index k = 0; k < count; ++k) strip(k, pivot[first + k]) += shift;
  });
}

void SparseCholesky::apply_scaled(const SparseMatrix& upper, ConstVectorView v,
                                  VectorView product) const {
  Vector x = v;
  cholesky_.matrixU().solveInPlace(x);
  const Vector spread = pivot_of_row_.transpose() * x;
  const Vector image = upper.selfadjointView<Eigen::Upper>() * spread;
  x = pivot_of_row_ * image;
  cholesky_.matrixL().solveInPlace(x);
  product = x;
}

}  // namespace saddle::internal
