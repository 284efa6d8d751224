#pragma once

#include "simplex/ratio_tests.hpp"
#include "simplex/run.hpp"
#include "simplex/shortlist.hpp"

namespace saddle::internal::simplex {

/// The bounded dual simplex method, with the steepest edge of Forrest and Goldfarb (1992) and bound
/// flipping. Koberstein's thesis (2005) describes the whole.
///
/// It keeps the reduced costs feasible by shifting costs, which it leaves shifted.
class DualSimplex {
 public:
  explicit DualSimplex(Tableau& tableau);

  /// For a basis that this method did not reach. The weights are then exact for logicals alone.
  void reset_weights() { weights_.setOnes(); }

  /// Moves the nonbasic costs away from where they would tie.
  void perturb_costs(Run& run);

  /// Phase 1: seeks a basis whose reduced costs are feasible with no shift.
  [[nodiscard]] Outcome seek_dual_feasibility(Run& run);

  /// Phase 2, from any basis whose x and d have been computed.
  [[nodiscard]] Outcome optimize(Run& run);

  /// Sends each boxed variable to the bound that its reduced cost asks for. Returns whether any
  /// moved, after which x must be computed again.
  bool flip_to_feasibility(double tolerance);

 private:
  void recompute(Run& run);
  void start(Run& run);
  void rate(int position);
  [[nodiscard]] int choose_leaving();
  void flip_bounds();
  void update_weights(int position);
  void step(int position, double direction, Blocker entering);

  Tableau& tableau_;
  Tolerances tolerances_;
  Vector weights_;  // the squared norm of each row of B⁻¹
  Shortlist violations_;
  DualRatioTest ratio_test_;
  IndexedVector flip_effect_;
  IndexedVector overlaps_;  // of each row of B⁻¹ with the leaving one
};

}  // namespace saddle::internal::simplex
