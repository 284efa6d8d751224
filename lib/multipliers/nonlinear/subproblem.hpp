#pragma once

#include <memory>
#include <optional>

#include "kkt/nonconvex_kkt.hpp"
#include "smooth/minimizer.hpp"

namespace saddle::internal::nonlinear_multipliers {

/// The multiplier after a step of this size along a row whose value is c. It is exactly 0 where
/// the row is slack enough.
[[nodiscard]] inline double ascend(double y, double step, double c, double l, double u) {
  return std::max(0.0, y + step * (c - u)) + std::min(0.0, y + step * (c - l));
}

/// f(x) + Σ (yᵢeᵢ + ρᵢeᵢ²/2), where eᵢ = cᵢ(x) − sᵢ for the best sᵢ in [lᵢ, uᵢ]. With no penalties
/// it is the plain Lagrangian.
class AugmentedLagrangian final : public Objective {
 public:
  explicit AugmentedLagrangian(Evaluator& evaluator);

  double value(ConstVectorView x) override;
  const Vector& gradient(ConstVectorView x) override;

  /// The multipliers at which the plain Lagrangian has the same gradient.
  const Vector& next_multipliers(ConstVectorView x);

  /// eᵢ for a row whose value is c.
  [[nodiscard]] double deviation(Index i, double c) const;

  Vector y;
  Vector penalties;

 private:
  Evaluator& evaluator_;
  Vector next_, gradient_;
};

/// Minimizes an augmented Lagrangian between the bounds, by semismooth Newton or by L-BFGS.
class Subproblem {
 public:
  Subproblem(Evaluator& evaluator, Context& context);

  /// Called before each solve of the problem.
  void prepare(InnerSolver solver);

  /// Moves x until the projected gradient is within `tolerance`, or progress ends, and writes the
  /// multipliers that go with it. If the violation of the rows passes `most_violation`, or x runs
  /// off, it returns false and leaves the point as it was.
  bool minimize(Point& point, double tolerance, double most_violation = infinity);

  AugmentedLagrangian lagrangian;

 private:
  Evaluator& evaluator_;
  Context& context_;
  std::optional<NonconvexKkt> kkt_;
  std::unique_ptr<SearchDirection> direction_;
  std::optional<Minimizer> minimizer_;
  int most_steps_ = 0;
};

/// The largest violation of a row.
[[nodiscard]] double violation(Evaluator& evaluator, ConstVectorView x);

}  // namespace saddle::internal::nonlinear_multipliers
