#pragma once

#include "interior_point/quadratic/predictor_corrector.hpp"
#include "optimality/monitor.hpp"

namespace saddle::internal::quadratic {

/// One run of the infeasible primal-dual method along the central path, and what it keeps for the
/// next.
class PathFollowing {
 public:
  /// The problem is in standard form. Both outlive it.
  PathFollowing(const QuadraticProgram& problem, Context& context);

  void reload(bool matrices);

  /// Follows the path until the monitor ends the solve, or progress does. `caution` multiplies the
  /// first regularization.
  void run(const Point* start, Monitor& monitor, double caution = 1);

 private:
  void follow(Monitor& monitor, int patience);
  [[nodiscard]] bool tighten(const Residuals& verified);
  [[nodiscard]] bool offer_proofs(Monitor& monitor);
  [[nodiscard]] Iteration report(StepLengths step) const;

  Context& context_;
  ScaledProgram program_;
  Bounds bounds_;
  Iterate iterate_;
  Evaluation evaluation_;
  NewtonSystem newton_;
  PredictorCorrector stepper_;
  Point best_;
  Point scratch_;
  double best_excess_ = infinity;
};

}  // namespace saddle::internal::quadratic
