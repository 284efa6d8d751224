#pragma once

#include <vector>

#include "prox/loss/descent.hpp"
#include "prox/loss/newton_model.hpp"

namespace saddle::internal::loss {

/// The proximal Newton method on a working set (Lee, Sun and Saunders, 2014).
///
/// The hinge has no curvature, so it is taken by the method of multipliers, whose subproblems have
/// the hinge's corner rounded off (the semismooth Newton method of Li, Sun and Toh, 2018).
class ProximalNewton final : public Descent {
 public:
  /// With `sweeps_only`, each model is minimized by coordinate descent alone.
  ProximalNewton(Problem& problem, Iterate& iterate, bool sweeps_only);

  void start() override;
  void refresh() override;
  bool step(double target) override;
  [[nodiscard]] ProxError error() const override { return error_; }

 private:
  [[nodiscard]] bool rounds_corner() const { return problem_.loss.kind == Loss::hinge; }
  [[nodiscard]] double expand_loss(double length);
  [[nodiscard]] double penalty_change(const Vector& direction, double length) const;
  void differentiate();
  void estimate_gap();
  [[nodiscard]] double forcing(double target) const;
  [[nodiscard]] double search_line(const Vector& direction);
  [[nodiscard]] double extend(const Vector& direction, double& loss);
  [[nodiscard]] bool update_multipliers();

  Problem& problem_;
  Iterate& iterate_;
  Hessian hessian_;
  NewtonModel model_;
  std::vector<int> working_;
  Vector scores_;
  Vector score_change_;
  Vector curvature_;
  Vector gradient_;
  double loss_ = 0;
  ProxError error_;
  double decrement_ = infinity;  // the fall that the last model predicted
  double damping_;
  int idle_steps_ = 0;

  Vector multipliers_;
  double corner_width_ = 1;  // the inverse of the penalty
  int steps_on_subproblem_ = 0;
};

}  // namespace saddle::internal::loss
