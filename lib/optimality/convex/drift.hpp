#pragma once

#include "core/conic_form.hpp"
#include "optimality/monitor.hpp"

namespace saddle::internal {

/// Finds proofs in the difference between two iterates.
///
/// On a problem with no optimum, the steps of a proximal or splitting method tend to a constant:
/// a Farkas proof in the multipliers, an improving ray in x (Banjac et al., 2019).
class Drift {
 public:
  /// `problem` is equilibrated, and outlives this. Only the verifier tests its cones. The members
  /// of a team may share rows, but no variables.
  explicit Drift(const ConicForm& problem);

  /// Offers `later − earlier` as each proof that it resembles. Returns true if one ended the solve.
  bool offer(const Point& earlier, const Point& later, Monitor& monitor);

 private:
  [[nodiscard]] bool resembles_farkas_proof();
  [[nodiscard]] bool resembles_ray();

  const ConicForm& problem_;
  Point difference_;
  Vector activity_;
};

}  // namespace saddle::internal
