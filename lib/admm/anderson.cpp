#include "admm/anderson.hpp"

#include <algorithm>
#include <cmath>

#include "core/parallel.hpp"

namespace saddle::internal {
namespace {

// Relative to the squared changes of residual and image. The second keeps a steady drift, whose
// residual changes only by rounding, from being extrapolated without end.
constexpr double anderson_regularization = 1e-10;

// Extrapolation pauses unless residual ≤ this × the first ÷ the extrapolations so far, which
// keeps the convergence of the plain iteration.
constexpr double anderson_envelope = 1e6;

// An extrapolation that keeps more of the residual than this has stalled; a plain step follows.
constexpr double anderson_stall = 0.9999;

constexpr Index anderson_grain = 4096;  // entries that repay a thread
constexpr Index anderson_strip = 512;   // entries that stay in the first cache across columns

// The layout of the inner products: two norms, then a pair for each column.
constexpr int residual_square = 0;
constexpr int image_change_square = 1;
constexpr int with_residual(int column) { return 2 + 2 * column; }
constexpr int with_newest(int column) { return 3 + 2 * column; }

// The processor cannot follow a stream for each column, so each sends for its own next strip.
void prefetch_next_strip(const Eigen::MatrixXf& history, Index end, int column) {
  for (Index i = end; i < std::min(end + anderson_strip, history.rows());
       i += in_cache_line<float>) {
    __builtin_prefetch(&history(i, column), 0, 2);
  }
}

}  // namespace

Anderson::Anderson(Index size, int memory, Index measured)
    : memory_(memory),
      measured_(measured),
      residual_changes_(measured, memory),
      image_changes_(size, memory),
      last_residual_(Vector::Zero(memory > 0 ? measured : 0)),
      last_image_(Vector::Zero(memory > 0 ? size : 0)),
      tile_sums_(with_residual(memory), Tiles(measured, anderson_grain).count),
      sums_(with_residual(memory)),
      gram_(memory, memory),
      cholesky_(memory, memory),
      weights_(memory) {}

void Anderson::reset() {
  images_ = extrapolations_ = 0;
  on_trial_ = false;
}

Anderson::Step Anderson::advance(VectorView x, ConstVectorView image, int threads) {
  static_cast<void>(measure(x, image, threads));
  return extrapolate(x, image, threads);
}

int Anderson::filled_columns() const {
  return static_cast<int>(std::min<std::int64_t>(images_, memory_));
}

std::span<double> Anderson::measure(ConstVectorView x, ConstVectorView image, int threads) {
  newest_ = images_ > 0 && memory_ > 0 ? static_cast<int>((images_ - 1) % memory_) : 0;
  const Tiles tiles(measured_, anderson_grain);
  tile_sums_.setZero();
  parallel_for(threads, tiles.count, [&](Index t) {
    const Index end = tiles.begin(t + 1);
    for (Index begin = tiles.begin(t); begin < end; begin += anderson_strip) {
      measure_range(x.data(), image.data(), begin, std::min(begin + anderson_strip, end),
                    &tile_sums_(0, t));
    }
  });
  sums_.setZero();
  for (Index t = 0; t < tiles.count; ++t) sums_ += tile_sums_.col(t);
  return {sums_.data(), static_cast<std::size_t>(sums_.size())};
}

void Anderson::measure_range(const double* x, const double* image, Index begin, Index end,
                             double* sums) {
  const Index count = end - begin;
  const auto strip = [&](const double* data) {
    return Eigen::Map<const Vector>(data + begin, count);
  };
  using Strip = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, anderson_strip>;
  const Strip residual = strip(image) - strip(x);
  sums[residual_square] += residual.squaredNorm();
  if (memory_ == 0) return;

  auto newest = residual_changes_.col(newest_).segment(begin, count);
  newest = (residual - last_residual_.segment(begin, count)).cast<float>();
  const Strip change = newest.cast<double>();
  last_residual_.segment(begin, count) = residual;
  sums[image_change_square] += (strip(image) - strip(last_image_.data())).squaredNorm();
  for (int column = 0; column < filled_columns(); ++column) {
    const float* past = &residual_changes_(begin, column);
    prefetch_next_strip(residual_changes_, end, column);
    double by_residual = 0;
    double by_change = 0;
#pragma omp simd reduction(+ : by_residual, by_change) simdlen(8)
    for (Index i = 0; i < count; ++i) {
      by_residual += past[i] * residual.data()[i];
      by_change += past[i] * change.data()[i];
    }
    sums[with_residual(column)] += by_residual;
    sums[with_newest(column)] += by_change;
  }
}

Anderson::Step Anderson::extrapolate(VectorView x, ConstVectorView image, int threads) {
  const double before = residual_;
  residual_ = std::sqrt(sums_[residual_square]);
  if (memory_ == 0) {
    x = image;
    return Step::plain;
  }
  if (on_trial_ && !(residual_ <= before)) {
    x = last_image_;
    images_ = 0;
    on_trial_ = false;
    return Step::rejected;
  }

  const int columns = filled_columns();
  for (int column = 0; column < columns; ++column) {
    gram_(column, newest_) = gram_(newest_, column) = sums_[with_newest(column)];
  }
  gram_(newest_, newest_) =
      sums_[with_newest(newest_)] +
      anderson_regularization * (sums_[with_newest(newest_)] + sums_[image_change_square]);

  if (extrapolations_ == 0) first_residual_ = residual_;
  const bool stalled = on_trial_ && residual_ > anderson_stall * before;
  const bool converging =
      residual_ * static_cast<double>(extrapolations_) <= anderson_envelope * first_residual_;
  on_trial_ = columns > 0 && !stalled && converging && solve_for_weights(columns);
  parallel_tiles(threads, x.size(), anderson_grain, [&](Index first, Index end) {
    for (Index begin = first; begin < end; begin += anderson_strip) {
      combine_range(x.data(), image.data(), begin, std::min(begin + anderson_strip, end),
                    on_trial_ ? columns : 0);
    }
  });
  ++images_;
  extrapolations_ += on_trial_ ? 1 : 0;
  return on_trial_ ? Step::extrapolated : Step::plain;
}

void Anderson::combine_range(double* x, const double* image, Index begin, Index end, int columns) {
  float* newest = image_changes_.col(newest_).data();
  double* last = last_image_.data();
#pragma omp simd
  for (Index i = begin; i < end; ++i) {
    newest[i] = static_cast<float>(image[i] - last[i]);
    x[i] = last[i] = image[i];
  }
  for (int column = 0; column < columns; ++column) {
    const float* past = image_changes_.col(column).data();
    prefetch_next_strip(image_changes_, end, column);
    const double weight = weights_[column];
#pragma omp simd
    for (Index i = begin; i < end; ++i) x[i] -= weight * past[i];
  }
}

// The normal equations, by a Cholesky factorization too small to be worth a call to LAPACK.
bool Anderson::solve_for_weights(int columns) {
  Matrix& R = cholesky_;
  for (int j = 0; j < columns; ++j) {
    for (int i = 0; i <= j; ++i) {
      const double rest = gram_(i, j) - R.col(i).head(i).dot(R.col(j).head(i));
      if (i == j && !(rest > 0)) return false;
      R(i, j) = i == j ? std::sqrt(rest) : rest / R(i, i);
    }
    weights_[j] = (sums_[with_residual(j)] - R.col(j).head(j).dot(weights_.head(j))) / R(j, j);
  }
  for (int j = columns - 1; j >= 0; --j) {
    weights_[j] /= R(j, j);
    weights_.head(j) -= weights_[j] * R.col(j).head(j);
  }
  return weights_.head(columns).allFinite();
}

}  // namespace saddle::internal
