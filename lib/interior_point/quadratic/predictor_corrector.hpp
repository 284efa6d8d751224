#pragma once

#include "interior_point/quadratic/bounds_system.hpp"

namespace saddle::internal::quadratic {

/// Mehrotra's predictor-corrector step, with Gondzio's centrality correctors.
class PredictorCorrector {
 public:
  /// All four outlive it.
  PredictorCorrector(const QuadraticProgram& problem, const Bounds& bounds, BoundsSystem& newton,
                     const Context& context);

  /// Moves the iterate, and returns how far: nowhere, if no usable direction was found. `previous`
  /// is zero at a start.
  StepLengths step(Iterate& iterate, const Evaluation& at, StepLengths previous);

  /// The direction last taken. Between runs it is free for use as workspace.
  [[nodiscard]] Direction& direction() { return direction_; }

 private:
  double predict(const Iterate& iterate, const Evaluation& at, StepLengths previous);
  void correct(double target);
  void recenter(const Iterate& iterate, double target);
  [[nodiscard]] double barrier_within_reach(const Evaluation& at) const;
  [[nodiscard]] StepLengths step_lengths(const Iterate& iterate, const Evaluation& at);

  const QuadraticProgram& problem_;
  const Bounds& bounds_;
  BoundsSystem& newton_;
  const Context& context_;
  bool is_linear_;
  Direction direction_;
  Direction trial_;
};

}  // namespace saddle::internal::quadratic
