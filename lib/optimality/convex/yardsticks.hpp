#pragma once

#include "core/convex_program.hpp"
#include "linalg/data_size.hpp"
#include "optimality/rules.hpp"

namespace saddle::internal {

/// What the checks of a convex program take from its data alone.
struct Yardsticks {
  /// Call it again whenever the problem changes.
  void measure(const ConvexProgram& problem);

  /// For a row with these terms, whose largest coefficient and nearest bound are as given.
  [[nodiscard]] Yardstick of_row(double terms, double norm, double bound) const {
    const double data = std::max(norm * size, std::abs(bound));
    return {terms, data, data > 0 ? std::min(data, 1.0) : 1};
  }

  Vector row_norms;   ///< of A
  Vector cone_norms;  ///< of G
  double size = 1;    ///< as an Extent has them
  double remote = infinity;

  double largest_cost = 0;
  double gradient_unit = 1;    ///< the size of the objective's gradient, if that is below 1
  double objective_unit = 1;   ///< and of its value
  double least_cost_unit = 1;  ///< that of the least cost which an improving ray could rest on

  /// The bounds of x, with those that rows of one entry state.
  Vector lower;
  Vector upper;

 private:
  void measure_costs(const QuadraticProgram& qp);
  void tighten_bounds(const SparseMatrix& rows, const Vector& row_lower, const Vector& row_upper);
};

}  // namespace saddle::internal
