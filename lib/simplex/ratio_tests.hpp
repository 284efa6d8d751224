// How far a step can go, and what stops it. Both tests follow Harris (1973): each limit may be
// passed by a tolerance, and the room that this makes is spent on a larger pivot.
#pragma once

#include <span>
#include <vector>

#include "simplex/tableau.hpp"

namespace saddle::internal::simplex {

struct RatioRule {
  double tolerance = 0;
  double least_pivot = 0;     ///< smaller entries stop nothing
  double longest = infinity;  ///< nor does anything beyond a step of this length
};

struct Blocker {
  int index = -1;     ///< negative if nothing blocks
  double length = 0;  ///< of the step; a little negative if the limit has been passed already
};

/// The position that stops the variable of the tableau's `column` from moving in a direction, ±1.
[[nodiscard]] Blocker primal_ratio_test(const Tableau& tableau, double direction, RatioRule rule);

/// The dual test, with bound flipping (Fourer, 1994; Koberstein, 2008). A boxed variable need not
/// stop the step: it can go to its other bound, at some cost to the slope of the dual objective.
class DualRatioTest {
 public:
  /// The variable that stops d from moving by −direction × the tableau's `row`. With no `slope`,
  /// nothing is flipped.
  [[nodiscard]] Blocker choose(const Tableau& tableau, double direction, double slope,
                               RatioRule rule);

  /// The variables that the step passes.
  [[nodiscard]] std::span<const int> flips() const { return flips_; }

 private:
  struct Breakpoint {
    int variable;
    double rate;  // positive
    double length;
  };

  /// Breakpoints within the tolerance of each other, of which the largest pivot would be taken.
  struct Group {
    int flips_before;
    Breakpoint best;
  };

  void gather(const Tableau& tableau, double direction, double slope, RatioRule rule);
  void pass_groups(const Tableau& tableau, double slope, double tolerance);

  std::vector<Breakpoint> breakpoints_;
  std::vector<Group> groups_;
  std::vector<int> flips_;
};

}  // namespace saddle::internal::simplex
