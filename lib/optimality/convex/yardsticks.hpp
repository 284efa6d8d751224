#pragma once

#include "core/convex_program.hpp"
#include "core/partition.hpp"
#include "linalg/data_size.hpp"
#include "optimality/rules.hpp"

namespace saddle::internal {

/// What the checks of a convex program take from its data alone.
///
/// Each variable may have a unit of its own. So its size is taken from the constraints that it is
/// in, and that of each multiplier from the costs of its variables; only where those say nothing
/// does the whole problem's size stand in.
class Yardsticks {
 public:
  /// The problem outlives it.
  explicit Yardsticks(const ConvexProgram& problem) : problem_(problem) {}

  /// Call it whenever the problem has changed: its vectors, and more if `matrices`.
  void measure(bool matrices);

  /// For a row with these terms and this data, and the nearer of its bounds.
  [[nodiscard]] static Yardstick of_row(double terms, double data, double bound) {
    data = std::max(data, std::abs(bound));
    return {terms, data, data > 0 ? std::min(data, 1.0) : 1};
  }

  /// The size that the data gives to the terms of each row of A and of G, to each variable, and, up
  /// to 1, to each entry of the Lagrangian's gradient.
  Vector row_data;
  Vector cone_data;
  Vector variable_data;
  Vector gradient_data;

  Vector row_norms;  ///< of A
  double size = 1;   ///< as an Extent has them
  double remote = infinity;

  double largest_cost = 0;
  double gradient_unit = 1;    ///< the size of the objective's gradient, if that is below 1
  double objective_unit = 1;   ///< and of its value; 0 if there is no objective
  double least_cost_unit = 1;  ///< that of the least cost which an improving ray could rest on

  /// The bounds of x, with those that rows of one entry state.
  Vector lower;
  Vector upper;

 private:
  // The one entry of a row.
  struct Singleton {
    int row;
    int column;
    double value;
  };

  [[nodiscard]] static std::vector<Singleton> singletons_of(const SparseMatrix& rows, Index first);
  void tighten_bounds(const std::vector<Singleton>& singletons, const Vector& least,
                      const Vector& most);
  void measure_sizes();
  void measure_costs();

  [[nodiscard]] const Partition& partition() const { return partition_of(problem_.qp); }

  const ConvexProgram& problem_;
  Vector cone_norms_;
  std::vector<Singleton> row_singletons_, cone_singletons_;
};

}  // namespace saddle::internal
