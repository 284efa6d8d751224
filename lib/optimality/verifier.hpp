// The checks that stand between every method and the caller.
#pragma once

#include <algorithm>
#include <cmath>

#include "core/context.hpp"
#include "saddle/point.hpp"

namespace saddle::internal {

/// A proof's violation may be this much of its margin. It then rules out every point, primal or
/// dual, with a 1-norm below the inverse.
inline constexpr double proof_tolerance = 1e-8;

/// The worst of many violations, each against the size of its own terms. NaN is the worst of all.
class Violation {
 public:
  explicit Violation(Tolerance tolerance) : tolerance_(tolerance) {}

  void add(double amount, double terms) {
    if (!std::isfinite(amount + terms)) [[unlikely]] {
      relative = excess = infinity;
      return;
    }
    if (amount > relative * (1 + terms)) relative = amount / (1 + terms);
    const double allowed = tolerance_.allowed(terms);
    if (amount > excess * allowed) excess = amount / allowed;
  }

  double relative = 0;  ///< over 1 + terms, as Residuals reports it
  double excess = 0;    ///< over what the tolerance allows; at most 1 passes

 private:
  Tolerance tolerance_;
};

struct Assessment {
  Assessment() = default;
  Assessment(double value, const Violation& primal, const Violation& dual, const Violation& gap)
      : objective(value),
        residuals{primal.relative, dual.relative, gap.relative},
        excess(std::max({primal.excess, dual.excess, gap.excess})),
        feasible(primal.excess <= 1) {}

  [[nodiscard]] bool optimal() const { return excess <= 1; }

  double objective = 0;  ///< of the minimization
  Residuals residuals;
  double excess = infinity;
  bool feasible = false;
};

/// Checks claims on the caller's own data, knowing nothing of how they were reached.
///
/// A check may first tidy the point: move x onto its bounds, drop multipliers of absent bounds,
/// normalize a proof. What it checks is then exactly what the caller gets. None allocates.
class Verifier {
 public:
  virtual ~Verifier() = default;

  /// A point of the right sizes, all zero.
  [[nodiscard]] virtual Point origin() const = 0;

  /// Whether z holds variables, and so belongs in a ray, in place of multipliers.
  [[nodiscard]] virtual bool z_is_primal() const { return false; }

  [[nodiscard]] virtual Assessment assess(Point& point, Tolerance tolerance) = 0;
  [[nodiscard]] virtual bool proves_infeasibility(Point& /*proof*/) { return false; }
  [[nodiscard]] virtual bool is_improving_ray(Point& /*ray*/) { return false; }
};

}  // namespace saddle::internal
