#pragma once

#include "interior_point/quadratic/newton_system.hpp"

namespace saddle::internal::quadratic {

struct StepLengths {
  double primal = 0;
  double dual = 0;
};

/// Mehrotra's predictor-corrector step, with Gondzio's centrality correctors.
class PredictorCorrector {
 public:
  /// All four outlive it.
  PredictorCorrector(const QuadraticProgram& problem, const Bounds& bounds, NewtonSystem& newton,
                     const Context& context);

  /// Moves the iterate, and returns how far: nowhere, if no usable direction was found.
  StepLengths step(Iterate& iterate, const Evaluation& at);

  /// The direction last taken. Between runs it is free for use as workspace.
  [[nodiscard]] Iterate& direction() { return direction_; }

 private:
  double predict(const Iterate& iterate, const Evaluation& at);
  void correct(const Iterate& iterate, const Evaluation& at, double target);
  void recenter(const Iterate& iterate, const Evaluation& at, double target);

  [[nodiscard]] StepLengths to_boundary(const Iterate& direction) const;
  [[nodiscard]] StepLengths step_lengths(const Iterate& iterate, const Evaluation& at);

  const QuadraticProgram& problem_;
  NewtonSystem& newton_;
  const Context& context_;
  Iterate direction_;
  Iterate trial_;
  Array change_;  // in the products s·z, that the direction aims at
  Array trial_change_;
};

}  // namespace saddle::internal::quadratic
