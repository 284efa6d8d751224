#pragma once

#include <algorithm>
#include <cmath>

#include "linalg/dense.hpp"

namespace saddle::internal {

/// The ends of a symmetric operator's spectrum, from a few products with it: Toh, "A note on the
/// calculation of step-lengths in interior-point methods for semidefinite programming" (2002).
class Lanczos {
 public:
  explicit Lanczos(Index order);

  struct Range {
    double least = infinity;
    double greatest = -infinity;
  };

  /// `apply(v, product)` is the operator. Estimates lie inside the spectrum, and are good to about
  /// a percent, or to 0.01 if they are small. The greatest is sought only if `both`.
  template <class Operator>
  Range extremes(const Operator& apply, bool both) {
    Range range;
    for (Index k = 0;; ++k) {
      apply(basis_.col(k), basis_.col(k + 1));
      const bool exhausted = !extend(k);
      if ((exhausted || is_checkpoint(k)) && (settle(k + 1, both, range) || exhausted))
        return range;
    }
  }

 private:
  [[nodiscard]] static bool is_checkpoint(Index k) { return k >= 7 && k % 4 == 3; }
  bool extend(Index k);
  bool settle(Index steps, bool both, Range& range) const;
  [[nodiscard]] double least_eigenvalue(Index steps, double sign) const;

  Matrix basis_;
  Vector diagonal_;
  Vector off_diagonal_;
};

}  // namespace saddle::internal
