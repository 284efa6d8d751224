#pragma once

#include "kkt/polish.hpp"
#include "optimality/monitor.hpp"
#include "presolve/scaling.hpp"

namespace saddle::internal {

/// Tries a warm start's active set, and a few corrections of it, before any method runs.
///
/// After a small update the active set seldom changes much, and then this takes one or two solves
/// where an interior-point method needs several iterations however well it starts.
class ActiveSetGuess {
 public:
  /// The problem is in standard form. Both outlive it.
  ActiveSetGuess(const QuadraticProgram& problem, Context& context);

  void reload(bool matrices);

  /// Offers what it finds. After each failure in a row it sits out twice as many calls.
  void attempt(const Point& start, Monitor& monitor);

 private:
  ScaledProgram scaled_;
  Polisher polisher_;
  Point start_;
  int rest_ = 0;
  int next_rest_ = 0;
};

}  // namespace saddle::internal
