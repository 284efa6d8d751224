#pragma once

#include <algorithm>

#include "active_set/proximal_subproblem.hpp"
#include "presolve/scaling.hpp"

namespace saddle::internal {

/// The proximal method of multipliers (Rockafellar, 1976) on an equilibrated QP, a step at a time.
/// The augmented Lagrangian method and the polish differ in where they start it and when they stop.
///
///     iteration.start_near(point);
///     while (wanted) {
///       if (iteration.newton_step()) iteration.update_multipliers();
///     }
///
/// Nothing allocates after the first step.
class ProximalIteration {
 public:
  /// `program` has no cones, and outlives this.
  ProximalIteration(const ScaledProgram& program, Context& context);

  /// The problem's values have changed in place.
  void reload(bool matrices);

  /// Starts from the origin with soft penalties, under which the active set can change freely.
  void start_cold();

  /// Starts by trusting the active set that a point suggests, and correcting it in whole steps. If
  /// that does not settle, goes back to the point and on from there with softer penalties.
  void start_near(const Point& point);

  /// Returns true once the subproblem is solved as well as it is worth solving.
  [[nodiscard]] bool newton_step();

  /// Moves the center to `point()`, and stiffens whatever did not converge fast enough.
  void update_multipliers();

  /// The iterate. Its multipliers are exactly zero outside the active set.
  [[nodiscard]] const Point& point() const { return subproblem_.point(); }
  [[nodiscard]] const ProximalSubproblem& subproblem() const { return subproblem_; }

  [[nodiscard]] const ProximalSubproblem::Errors& errors() const { return errors_; }
  [[nodiscard]] double error() const { return std::max(errors_.primal, errors_.dual); }
  [[nodiscard]] double step_length() const { return step_length_; }
  [[nodiscard]] double penalty() const { return stiffness_.penalty; }

 private:
  [[nodiscard]] Stiffness in_units(const Stiffness& stiffness) const;
  void restart(const Stiffness& stiffness);
  [[nodiscard]] bool correct_active_set();
  void stiffen();
  void soften();
  void measure();

  const ScaledProgram& program_;
  Context& context_;
  ProximalSubproblem subproblem_;
  double unit_;  // of penalties and proximal weights
  Stiffness stiffness_;
  Stiffness limit_;  // the stiffest that the factor has not failed at lately

  Point start_;
  bool trusting_ = false;  // whether whole steps are being taken
  Index fewest_changes_ = 0;
  int setbacks_ = 0;

  int steps_ = 0;  // on this subproblem
  double inner_tolerance_ = 0;
  double step_length_ = 0;
  ProximalSubproblem::Errors errors_;
  ProximalSubproblem::Errors errors_at_center_;
};

}  // namespace saddle::internal
