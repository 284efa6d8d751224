// Limited-memory BFGS, as an inverse for descent methods and as a matrix for KKT systems.
#pragma once

#include "smooth/minimizer.hpp"

namespace saddle::internal {

/// Whether a step s, which changed the gradient by y, shows curvature that rounding cannot explain.
[[nodiscard]] inline bool shows_curvature(double sy, double ss, double yy) {
  return sy > 1e-12 * std::sqrt(ss * yy);
}

/// The last few steps s, with the changes y of the gradient. Pair 0 is the oldest.
class CurvaturePairs {
 public:
  CurvaturePairs(Index variables, int capacity)
      : s_(variables, capacity), y_(variables, capacity) {}

  [[nodiscard]] Index size() const { return size_; }
  [[nodiscard]] Index slot(Index pair) const { return (oldest_ + pair) % s_.cols(); }
  [[nodiscard]] auto s(Index pair) const { return s_.col(slot(pair)); }
  [[nodiscard]] auto y(Index pair) const { return y_.col(slot(pair)); }

  void push(ConstVectorView s, ConstVectorView y);
  void clear() { size_ = oldest_ = 0; }

 private:
  Matrix s_, y_;
  Index size_ = 0;
  Index oldest_ = 0;
};

/// The two-loop recursion (Nocedal, 1980), on the pairs restricted to the free variables.
class LbfgsDirection final : public SearchDirection {
 public:
  LbfgsDirection(Index variables, int memory)
      : pairs_(variables, memory), sy_(memory), yy_(memory), rho_(memory), alpha_(memory) {}

  bool compute(const Subspace& at, Vector& direction) override;
  void update(const Vector& s, const Vector& y) override;
  void reset() override { pairs_.clear(); }

 private:
  CurvaturePairs pairs_;
  Vector sy_, yy_;  // by slot
  Vector rho_, alpha_;
};

/// The positive definite matrix σI + Σ (bᵢbᵢᵀ − aᵢaᵢᵀ), which is BFGS unrolled (Nocedal and Wright,
/// Procedure 7.6). Powell's damping lets it learn from pairs of any curvature.
class LbfgsMatrix {
 public:
  LbfgsMatrix(Index variables, int memory)
      : pairs_(variables, memory), factors_(variables, 2 * memory), damped_(variables) {}

  [[nodiscard]] double sigma() const { return sigma_; }

  /// The columns b₀, a₀, b₁, a₁, …
  [[nodiscard]] auto factors() const { return factors_.leftCols(2 * pairs_.size()); }

  void update(ConstVectorView s, ConstVectorView y);
  void reset();

 private:
  /// With only the first `pairs` of the pairs.
  void multiply(Index pairs, ConstVectorView x, VectorView result) const;

  CurvaturePairs pairs_;
  double sigma_ = 1;
  Matrix factors_;
  Vector damped_;
};

}  // namespace saddle::internal
