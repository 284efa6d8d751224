#pragma once

#include <vector>

#include "interior_point/nonlinear/step_solver.hpp"

namespace saddle::internal::barrier {

/// The filter line search of Wächter and Biegler (2006), with second-order corrections.
///
/// A step must reduce either the violation or the barrier objective, and must not return to where
/// both were worse. Near feasibility, a direction of descent must really descend.
class FilterSearch {
 public:
  FilterSearch(BarrierProblem& problem, StepSolver& solver) : problem_(problem), solver_(solver) {}

  void start(const Primal& point);

  /// Empties the filter, whose entries mean nothing for another μ.
  void clear() { filter_.clear(); }

  /// Both return the length of an acceptable step, to `trial`, or 0. The first tries only the
  /// longest. The second backtracks, and may replace the direction with a corrected one.
  [[nodiscard]] double try_longest(const Iterate& iterate, double mu, const Direction& direction);
  [[nodiscard]] double search(const Iterate& iterate, double mu, Direction& direction);

  /// Bars all that is no better than this point.
  void bar(const Primal& point, double mu);
  [[nodiscard]] bool admits(const Primal& point, double mu) const;

  Primal trial;

 private:
  struct Entry {
    double violation;
    double merit;
  };

  void aim(const Iterate& iterate, const Direction& direction, double mu);
  [[nodiscard]] bool accept(const Iterate& iterate, double mu, double length);
  [[nodiscard]] bool correct(const Iterate& iterate, double mu, Direction& direction);
  [[nodiscard]] double shortest_step(const Iterate& iterate) const;

  BarrierProblem& problem_;
  StepSolver& solver_;
  std::vector<Entry> filter_;
  double greatest_violation_ = 0;
  double small_violation_ = 0;
  double slope_ = 0;            // of the barrier objective, along the direction
  double violation_noise_ = 0;  // what rounding alone can make of the violation
  int blocked_steps_ = 0;       // in a row that only the filter's memory cut short
  bool blocked_ = false;
  Direction corrected_;
  Vector corrected_residual_;
};

}  // namespace saddle::internal::barrier
