#include <algorithm>
#include <array>
#include <atomic>
#include <limits>
#include <numeric>

#include "linalg/blas_threads.hpp"
#include "linalg/dense.hpp"
#include "linalg/supernodal/kernels.hpp"
#include "linalg/supernodal/schedule.hpp"

namespace saddle::internal::dense {
namespace {

// Plain loops are the fastest up to the first order, and the panel kernels up to the second. Beyond
// it BLAS takes all but the diagonal blocks.
constexpr Index unblocked_order = 20;
constexpr int paneled_order = 640;
constexpr Index block_width = 192;

// A smaller matrix has too few panels to share.
constexpr Index least_shared_order = 300;

bool factor_unblocked(MatrixView& A) {
  const Index order = A.rows();
  for (Index j = 0; j < order; ++j) {
    double* column = &A(0, j);
    for (Index k = 0; k < j; ++k) {
      const double *earlier = &A(0, k), multiple = earlier[j];
#pragma omp simd
      for (Index i = j; i < order; ++i) column[i] -= multiple * earlier[i];
    }
    if (!(column[j] > 0 && column[j] < infinity)) return false;
    const double inverse = 1 / (column[j] = std::sqrt(column[j]));
    for (Index i = j + 1; i < order; ++i) column[i] *= inverse;
  }
  return true;
}

// What lies above a panel's diagonal, and the kernels would spoil.
class SavedTriangle {
 public:
  explicit SavedTriangle(const DenseBlock& panel) {
    double* to = entries_.data();
    for (int j = 1; j < panel.width; ++j) to = std::copy_n(panel.column(j), j, to);
  }
  void restore(const DenseBlock& panel) const {
    const double* from = entries_.data();
    for (int j = 1; j < panel.width; from += j++) std::copy_n(from, j, panel.column(j));
  }

 private:
  std::array<double, widest_panel * widest_panel / 2> entries_;
};

// Left-looking LDLᵀ. Each panel takes the updates of those before it as they are finished. The
// kernels read on past the end of any column but the last, which stays within A.
bool factor_by_panels(MatrixView A, int threads) {
  static constexpr auto consecutive = [] {
    std::array<int, paneled_order> positions{};
    std::iota(positions.begin(), positions.end(), 0);
    return positions;
  }();
  static const Signs positive(widest_panel, 1);
  constexpr PivotRule rule{.threshold = std::numeric_limits<double>::min()};
  const auto order = static_cast<int>(A.rows()), stride = static_cast<int>(A.outerStride());
  const int width = std::min(widest_panel, round_up(static_cast<int>(5 * std::sqrt(order)), 8));
  const PanelKernels& kernels = best_kernels(static_cast<double>(A.size() * order) / 3);
  std::array<double, paneled_order> pivots;
  std::atomic<int> finished = 0;
  std::atomic<bool> definite = true;
  const auto factor_panel = [&](int panel, int /*thread*/) {
    alignas(cache_line) std::array<double, kernel_scratch> scratch;
    const int first = panel * width, height = order - first;
    const DenseBlock target{&A(first, first), height, std::min(width, height), stride};
    const SavedTriangle upper(target);
    for (int source = 0; source < first; source += width) {
      for (int seen = 0; (seen = finished) <= source;) finished.wait(seen);
      if (!definite) break;
      kernels.update({&A(first, source), height, width, stride}, &pivots[source], target.width,
                     consecutive.data(), target, scratch.data());
    }
    PivotCounts counts;
    if (definite)
      kernels.factor(target, positive.data(), rule, &pivots[first], counts, scratch.data());
    if (counts.replaced > 0) definite = false;
    upper.restore(target);
    finished += width;
    finished.notify_all();
  };
  run_in_order(order < least_shared_order ? 1 : threads, (order + width - 1) / width, factor_panel);
  if (!definite) return false;
  for (int j = 0; j < order; ++j) A.col(j).tail(order - j - 1) *= A(j, j) = std::sqrt(pivots[j]);
  return A.diagonal().allFinite();
}

}  // namespace

bool cholesky(MatrixView A, int threads, const std::function<void()>& between_blocks) {
  const Index order = A.rows();
  if (order <= unblocked_order) return factor_unblocked(A);
  if (order <= paneled_order) return factor_by_panels(A, threads);
  const SerialBlas serial;
  for (Index first = 0; first < order; first += block_width) {
    if (between_blocks) between_blocks();
    const Index width = std::min(block_width, order - first), rest = order - first - width;
    auto pivots = A.block(first, first, width, width),
         below = A.block(first + width, first, rest, width);
    const auto beside = A.block(first, 0, width, first);
    if (first > 0) gram(beside, pivots, {.alpha = -1, .beta = 1, .threads = threads});
    if (!factor_by_panels(pivots, 1)) return false;
    if (rest == 0) break;
    if (first > 0) {
      multiply(A.bottomLeftCorner(rest, first), beside, below,
               {.transpose_b = true, .alpha = -1, .beta = 1, .threads = threads});
    }
    solve_triangular(pivots, below, {.transpose = true, .on_right = true, .threads = threads});
  }
  return true;
}

void cholesky_solve(const ConstMatrixView& L, MatrixView B, int threads) {
  solve_triangular(L, B, {.threads = threads});
  solve_triangular(L, B, {.transpose = true, .threads = threads});
}

}  // namespace saddle::internal::dense
