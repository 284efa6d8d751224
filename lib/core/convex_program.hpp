#pragma once

#include <string>
#include <vector>

#include "core/conic_form.hpp"
#include "core/quadratic_constraint.hpp"
#include "core/turned_cones.hpp"
#include "saddle/solver.hpp"

namespace saddle::internal {

/// An LP, QP or cone program with every part present and checked. It is the caller's own data, but
/// for changes that round nothing: the sign of a maximization, and `turns`.
struct ConvexProgram {
  explicit ConvexProgram(const QuadraticProgram& problem);
  explicit ConvexProgram(const ConeProgram& problem);

  /// What a solve or a check does first.
  void turn_cones() { turns.turn(G, h, cones); }

  /// Takes new parts, or throws having changed nothing. `sense` and `storage` are the caller's.
  void update(const Update& update, Sense sense, Storage storage);

  [[nodiscard]] bool has_only_rows() const {
    return cones.empty() && quadratic_constraints.empty();
  }

  ConicForm qp;         ///< the objective, the rows and the bounds; no cones, and no constant
  double constant = 0;  ///< kept apart, so that no method and no verdict depends on it
  SparseMatrix G;
  Vector h;
  std::vector<Cone> cones;
  TurnedCones turns;
  std::vector<QuadraticConstraint> quadratic_constraints;  ///< compact, perhaps not convex
};

}  // namespace saddle::internal
