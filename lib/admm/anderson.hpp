#pragma once

#include <cstdint>
#include <span>

#include "saddle/types.hpp"

namespace saddle::internal {

/// Safeguarded type-II Anderson acceleration of a fixed-point iteration x ← T(x).
///
///     while (...) { image = T(x); anderson.advance(x, image); }
///
/// The next x is the combination of recent images whose residuals T(x) − x combine to the least
/// norm, regularized as by Fu, Zhang and Boyd (2020). If the residual there turns out larger than
/// before, the point is dropped for the plain step that it replaced. So scale x to make T
/// nonexpansive in the Euclidean norm. Nothing allocates after construction.
class Anderson {
 public:
  enum class Step {
    plain,         ///< the next x is the image
    extrapolated,  ///< it is a combination of images
    rejected,      ///< this x was a bad extrapolation; the next is the image before this one
  };

  /// A memory of 0 takes plain steps only. The residual is that of the first `measured` entries,
  /// by default all. The rest are carried along: any linear function of x, such as Ax, stays one.
  Anderson(Index size, int memory) : Anderson(size, memory, size) {}
  Anderson(Index size, int memory, Index measured);

  /// Forgets the past. Call it whenever T changes, or x is set from outside.
  void reset();

  /// Overwrites x with the next point at which to evaluate T.
  Step advance(VectorView x, ConstVectorView image, int threads = 1);

  /// The two halves of `advance`, for an x that is spread over processes. Between them, add up
  /// the inner products that `measure` returns, in place; carried entries may be filled in then.
  [[nodiscard]] std::span<double> measure(ConstVectorView x, ConstVectorView image, int threads);
  Step extrapolate(VectorView x, ConstVectorView image, int threads);

  /// ‖T(x) − x‖₂ of the last `advance`.
  [[nodiscard]] double residual() const { return residual_; }

 private:
  void measure_range(const double* x, const double* image, Index begin, Index end, double* sums);
  void combine_range(double* x, const double* image, Index begin, Index end, int columns);
  [[nodiscard]] int filled_columns() const;
  [[nodiscard]] bool solve_for_weights(int columns);

  int memory_;
  Index measured_;

  // Differences of successive residuals and images, in a ring. They only steer, so single
  // precision is enough, and it halves the memory traffic that bounds a step.
  Eigen::MatrixXf residual_changes_;
  Eigen::MatrixXf image_changes_;
  Vector last_residual_;
  Vector last_image_;

  Matrix tile_sums_;
  Vector sums_;
  Matrix gram_;
  Matrix cholesky_;
  Vector weights_;

  std::int64_t images_ = 0;  // since the memory was last cleared
  std::int64_t extrapolations_ = 0;
  int newest_ = 0;
  bool on_trial_ = false;
  double residual_ = infinity;
  double first_residual_ = 0;
};

}  // namespace saddle::internal
