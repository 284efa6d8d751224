#pragma once

#include "linalg/dense.hpp"
#include "saddle/cone_program.hpp"

namespace saddle::internal {

/// How far a point lies outside a cone or its dual: the step along a fixed inward direction that
/// brings it in. It is computed from the cones' definitions, and shares nothing with the methods.
class ConeShortfall {
 public:
  /// Makes room for the largest of these cones.
  explicit ConeShortfall(const std::vector<Cone>& cones);

  /// The step is 0 inside the cone, and infinite if v is not finite. One below `negligible` may be
  /// reported as 0, which spares most of the searches.
  [[nodiscard]] double measure(const Cone& cone, bool dual, ConstVectorView v, double negligible,
                               int threads);

 private:
  double semidefinite(ConstVectorView v, double negligible, int threads);

  Matrix matrix_;
  Vector values_;
  dense::SymmetricEigen eigen_;
};

}  // namespace saddle::internal
