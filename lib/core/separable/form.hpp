#pragma once

#include <optional>

#include "core/separable/blocks.hpp"

namespace saddle::internal {

/// The standard form of the three separable problems: blocks, a shared g, and one matrix M that
/// maps the blocks' stacked arguments into g's space.
///
/// In a sharing problem M = [A₁ A₂ …]. In a consensus problem, column k marks the entry of x that
/// stacked entry k copies. A split problem is a sharing problem with the two blocks f and g, whose
/// total is fixed at c.
struct SeparableForm {
  enum class Kind { split, consensus, sharing };

  SeparableForm(Kind problem_kind, std::vector<Block> functions, Team& members)
      : kind(problem_kind), team(members), blocks(std::move(functions), members) {}

  /// A point of the right sizes, all zero.
  [[nodiscard]] Point origin() {
    const auto zeros = [](Index size) -> Vector { return Vector::Zero(size); };
    if (kind == Kind::consensus) return {zeros(M.rows()), zeros(M.cols()), zeros(M.rows())};
    if (kind == Kind::sharing) return {zeros(M.cols()), zeros(M.rows()), zeros(M.rows())};
    return {zeros(blocks[0].size), zeros(M.rows()), zeros(blocks[1].size)};
  }

  /// Between the x and z of a split or sharing problem, and the stacked arguments with g's last.
  void stack(const Point& point, VectorView stacked) const {
    stacked.head(point.x.size()) = point.x;
    stacked.segment(point.x.size(), point.z.size()) = point.z;
    if (fixed_total) stacked.tail(M.rows()) = *fixed_total;
  }
  static void unstack(ConstVectorView stacked, Point& point) {
    point.x = stacked.head(point.x.size());
    point.z = stacked.segment(point.x.size(), point.z.size());
  }

  Kind kind;
  Team& team;
  Blocks blocks;
  SparseMatrix M;
  double blocks_in_team = 0;
  std::optional<Vector> fixed_total;  ///< in sharing, the only point where g is finite
};

}  // namespace saddle::internal
