// Polish: from a point near the optimum of an LP or QP to its exact active set.
#pragma once

#include "active_set/proximal_iteration.hpp"

namespace saddle::internal {

/// Polishes points of one equilibrated problem, keeping its analysis and its last factor.
///
/// The active set that the point suggests is only a first guess. Whole steps correct it while they
/// make progress, and damped ones, which cannot cycle, after that. Updates of the multipliers then
/// remove the regularization, as iterative refinement would. Where the optimum is not unique, the
/// proximal terms choose one near the point.
class Polisher {
 public:
  /// `program` has no cones, and outlives this.
  Polisher(const ScaledProgram& program, Context& context);

  /// The problem's values have changed in place.
  void reload(bool matrices) { iteration_.reload(matrices); }

  /// The best point found, or null. Its active bounds hold exactly, and its inactive multipliers
  /// are zero. Nothing allocates after the first call.
  ///
  /// The search may cost as much as `factorizations` steps with new active sets, and `work` more,
  /// in the units of FactorSummary.
  [[nodiscard]] const Point* polish(const Point& point, double factorizations, double work = 0);

  /// Where the last polish stopped. If there is no optimum, it was drifting along the proof.
  [[nodiscard]] const ProximalSubproblem& subproblem() const { return iteration_.subproblem(); }

 private:
  void keep_iterate();

  const QuadraticProgram& problem_;
  Context& context_;
  ProximalIteration iteration_;
  Point best_;
};

}  // namespace saddle::internal
