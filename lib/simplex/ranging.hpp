#pragma once

#include "core/context.hpp"
#include "presolve/reductions/interval.hpp"
#include "presolve/scaling.hpp"
#include "simplex/ratio_tests.hpp"

namespace saddle::internal::simplex {

/// How far one number of an LP can change while an optimal basis stays optimal.
class Ranging {
 public:
  /// The LP outlives it.
  Ranging(const ConicForm& lp, const Basis& basis);

  /// The changes of a column's cost.
  [[nodiscard]] Interval cost_changes(int column);

  /// The changes of a row's bound on one side, ±1. An equality's two bounds move together.
  [[nodiscard]] Interval bound_changes(int row, double side);

 private:
  Statistics statistics_;
  ScaledProgram scaled_;
  Tableau tableau_;
  std::vector<int> positions_;  // of the basic variables
  DualRatioTest dual_test_;
};

}  // namespace saddle::internal::simplex
