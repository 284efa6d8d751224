#pragma once

#include "presolve/scaling.hpp"
#include "simplex/dual_simplex.hpp"

namespace saddle::internal::simplex {

/// The simplex method behind its scaling. It keeps its basis, its factors and its edge weights from
/// one solve to the next. Points and bases are in the terms of the LP, which outlives it.
class Simplex {
 public:
  /// One of the three starts must follow.
  Simplex(const ConicForm& lp, ScaleFactors factors, Context& context);

  void start_cold();
  /// The basis has the LP's sizes.
  void start_from(const Basis& basis);
  /// Crosses over. The `guess` may be empty.
  void start_near(const Point& point, const Basis& guess);

  /// The LP's costs or bounds have changed in place.
  void reload_vectors();

  /// Seeks an optimal basis, with at most about this much work. Only certificates are offered.
  [[nodiscard]] Outcome optimize(Monitor& monitor, double budget = infinity);

  /// Optimizes and offers the vertex, again with a tighter tolerance if it is refused. Each returns
  /// whether it was accepted.
  bool solve(Monitor& monitor);
  bool offer(Monitor& monitor);

  [[nodiscard]] const Point& point() { return scaled_.restore(tableau_.point(), Claim::solution); }
  [[nodiscard]] Basis basis() const { return tableau_.basis(); }

 private:
  [[nodiscard]] Outcome reach(Tolerances tolerances, Run& run);
  [[nodiscard]] Tolerances tolerances_in_own_units() const;
  [[nodiscard]] Outcome run_dual(Run& run);
  void remove_shifts();

  Context& context_;
  ScaledProgram scaled_;
  Tableau tableau_;
  DualSimplex dual_;

  enum class Start { cold, warm, near_optimal };
  Start start_ = Start::cold;
  bool computed_ = false;  // whether x and d belong to the basis and to the LP's own data
};

}  // namespace saddle::internal::simplex
