#pragma once

#include <vector>

#include "linalg/dense.hpp"
#include "saddle/cone_program.hpp"

namespace saddle::internal {

/// Moves a point into a curved cone or its dual, each row by at most a multiple of its own `room`.
/// So rows of very different sizes are each held to their own. It works from the cones'
/// definitions, and shares nothing with the methods.
class ConeEntry {
 public:
  /// Makes room for the largest of these cones.
  explicit ConeEntry(const std::vector<Cone>& cones);

  /// Returns the multiple, at most a tenth above the least: 0 inside the cone, and infinite if none
  /// will do. A semidefinite matrix moves only its diagonal. Only a large sparse one allocates.
  double enter(const Cone& cone, bool dual, VectorView v, ConstVectorView room, int threads = 1);

 private:
  double enter_semidefinite(VectorView v, ConstVectorView room, int threads);
  double dense_multiple(ConstVectorView v, ConstVectorView room, int threads);

  Matrix matrix_;
  Vector values_;
  dense::SymmetricEigen eigen_;
  Vector moved_;
};

/// Zeroes the rows that must vanish, in a cone or its dual, because a head has.
void clear_beside_zero_heads(const Cone& cone, bool dual, VectorView v);

}  // namespace saddle::internal
