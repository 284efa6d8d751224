#pragma once

#include "interior_point/nonlinear/step_solver.hpp"

namespace saddle::internal::barrier {

/// Where the line search fails, this sets the objective aside and reduces the violation:
///
///     minimize ‖W(c(x) − s)‖²/2ν − μ Σ log distance,
///
/// by a Levenberg-Marquardt method with a μ of its own. ν is the size of the first residual. With
/// y = W²(c − s)/ν its Newton system is the main one with rows that give, so it shares that factor.
class Restoration {
 public:
  Restoration(BarrierProblem& problem, StepSolver& solver) : problem_(problem), solver_(solver) {}

  /// Takes over the iterate's multipliers.
  void start(Iterate& iterate);

  /// False once the violation can be reduced no further.
  [[nodiscard]] bool step(Iterate& iterate);

  [[nodiscard]] double barrier() const { return mu_; }
  [[nodiscard]] double step_length() const { return length_; }

 private:
  [[nodiscard]] double misfit(const Primal& point) const;
  [[nodiscard]] double backtrack(const Iterate& iterate, double slope);
  void set_multipliers(Iterate& iterate);

  BarrierProblem& problem_;
  StepSolver& solver_;
  Vector give_, no_residual_;
  Direction direction_;
  Primal trial_;
  double mu_ = 0;
  double damping_ = 0;
  double length_ = 0;
};

}  // namespace saddle::internal::barrier
