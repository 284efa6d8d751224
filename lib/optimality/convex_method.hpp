#pragma once

#include "optimality/monitor.hpp"

namespace saddle::internal {

/// In modelled nanoseconds.
struct IterationCost {
  double factoring = 0;
  double rest = 0;
};

/// A method for convex programs, with what it keeps from one solve to the next.
///
/// It is made from a ScaledProgram with no crossed bounds and a Context, which both outlive it.
/// Presolve, scaling and second attempts are the session's affair.
class ConvexMethod {
 public:
  virtual ~ConvexMethod() = default;

  /// Does what is left of the set-up once `iteration_cost` is known. It must precede the runs, and
  /// may be repeated.
  virtual void finish_set_up() {}

  /// Iterates until the monitor ends the solve, or progress does. `start` is null, or has x, y and
  /// z at full size. Each `variant` is another way to go about it, and 0 is the usual one.
  virtual void run(const Point* start, Monitor& monitor, int variant) = 0;
  [[nodiscard]] virtual int variants() const { return 1; }

  /// As `run`, from a first-order method's point, which may be far from a solution.
  virtual void run_from_estimate(const Point& estimate, Monitor& monitor) {
    run(&estimate, monitor, 0);
  }

  /// Zero, unless an analysis has shown it.
  [[nodiscard]] virtual IterationCost iteration_cost() const { return {}; }

  /// Where the last run ended, if another attempt can learn from that.
  [[nodiscard]] virtual const Point* last_iterate() { return nullptr; }

  /// The problem's values have changed in place: its vectors, and P or A too if `matrices`. The
  /// patterns and cones are the same, and so is which bounds are finite and which are equal.
  virtual void reload(bool matrices) = 0;
};

}  // namespace saddle::internal
