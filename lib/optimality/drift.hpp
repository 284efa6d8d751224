#pragma once

#include "optimality/monitor.hpp"
#include "saddle/quadratic_program.hpp"

namespace saddle::internal {

/// Finds proofs in the difference between two iterates.
///
/// On a problem with no optimum, the steps of a proximal or splitting method tend to a constant:
/// a Farkas proof in the multipliers, an improving ray in x (Banjac et al., 2019).
class Drift {
 public:
  /// `problem` is equilibrated, in standard form, and outlives this. Its last `cone_rows` rows
  /// belong to cones, which only the verifier tests.
  explicit Drift(const QuadraticProgram& problem, Index cone_rows = 0);

  /// Offers `later − earlier` as each proof that it resembles. Returns true if one ended the solve.
  bool offer(const Point& earlier, const Point& later, Monitor& monitor);

 private:
  [[nodiscard]] bool resembles_farkas_proof();
  [[nodiscard]] bool resembles_ray();

  const QuadraticProgram& problem_;
  Index bounded_rows_;
  Point difference_;
  Vector activity_;
};

}  // namespace saddle::internal
