#pragma once

#include "optimality/monitor.hpp"

namespace saddle::internal {

/// A method for LPs and convex QPs, with what it keeps from one solve to the next.
///
/// It is made from a QuadraticProgram in standard form, with no crossed bounds, and a Context; both
/// outlive it. Scaling is its own affair.
class QuadraticMethod {
 public:
  virtual ~QuadraticMethod() = default;

  /// Solves the problem. `start` is null, or has x, y and z at full size.
  virtual void run(const Point* start, Monitor& monitor) = 0;

  /// The problem's values have changed in place: its vectors, and P or A too if `matrices`. The
  /// patterns are the same, and so is which bounds are finite and which are equal.
  virtual void reload(bool matrices) = 0;
};

}  // namespace saddle::internal
