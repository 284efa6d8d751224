// The bare LDLᵀ: it only factors and solves. Regularization and refinement belong to kkt.
#pragma once

#include <cmath>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/context.hpp"
#include "saddle/types.hpp"

namespace saddle::internal {

/// The expected sign of each pivot, +1 or −1.
using Signs = std::vector<signed char>;

/// Dynamic regularization: what becomes of a pivot that cannot be used.
struct PivotRule {
  double threshold = 1e-14;   ///< a pivot smaller than this is replaced,
  bool enforce_signs = true;  ///< and so is one of the wrong sign,
  double replacement = 1e-7;  ///< by one of the expected sign and at least this size
};

/// What a factorization met. With no pivot replaced, the signs are the matrix's inertia.
struct PivotCounts {
  Index positive = 0;
  Index negative = 0;
  Index replaced = 0;  ///< counted in neither of the above

  /// Counts a pivot, and returns the value to use for it.
  double admit(double pivot, int sign, const PivotRule& rule) {
    if ((rule.enforce_signs ? sign * pivot : std::abs(pivot)) >= rule.threshold) [[likely]] {
      ++(pivot > 0 ? positive : negative);
      return pivot;
    }
    // A pivot of the wrong sign is rounding error, so its size shows how large that error is.
    ++replaced;
    return sign * std::fmax(rule.replacement, std::abs(pivot));
  }

  PivotCounts& operator+=(const PivotCounts& other) {
    positive += other.positive;
    negative += other.negative;
    replaced += other.replaced;
    return *this;
  }
};

/// What an analysis chose, and what it will cost.
struct FactorSummary {
  FactorizationOptions choices;
  std::int64_t nonzeros = 0;
  double flops = 0;
  double factor_cost = 0;  ///< modelled nanoseconds, from counts alone: decisions stay repeatable
  double solve_cost = 0;
};

/// The numbers of a matrix whose pattern has been analyzed.
struct MatrixValues {
  std::span<const double> entries;  ///< of the pattern; those on the diagonal are not read
  const double* diagonal;
  bool only_diagonal_changed = false;  ///< since the last factorization
};

class Factorization {
 public:
  virtual ~Factorization() = default;

  /// Factors the analyzed pattern with these values. Throws an Interruption at the deadline.
  virtual PivotCounts factor(const MatrixValues& matrix, const PivotRule& rule) = 0;

  /// Overwrites each column b of B with K⁻¹b.
  virtual void solve(Eigen::Ref<Matrix> B) = 0;

  /// The pivot of each row, in the matrix's own order.
  virtual void pivots(VectorView diagonal) const = 0;
};

}  // namespace saddle::internal
