#pragma once

#include "optimality/monitor.hpp"

namespace saddle::internal {

/// A method for convex programs, with what it keeps from one solve to the next.
///
/// It is made from a ScaledProgram with no crossed bounds and a Context, which both outlive it.
/// Presolve, scaling and second attempts are the session's affair.
class ConvexMethod {
 public:
  virtual ~ConvexMethod() = default;

  /// Iterates until the monitor ends the solve, or progress does. `start` is null, or has x, y and
  /// z at full size. Each `variant` is another way to go about it, and 0 is the usual one.
  virtual void run(const Point* start, Monitor& monitor, int variant) = 0;
  [[nodiscard]] virtual int variants() const { return 1; }

  /// The modelled nanoseconds of a typical run, where an analysis has shown them; else 0.
  [[nodiscard]] virtual double expected_cost() const { return 0; }

  /// Where the last run ended, if another attempt can learn from that.
  [[nodiscard]] virtual const Point* last_iterate() { return nullptr; }

  /// The problem's values have changed in place: its vectors, and P or A too if `matrices`. The
  /// patterns and cones are the same, and so is which bounds are finite and which are equal.
  virtual void reload(bool matrices) = 0;
};

}  // namespace saddle::internal
