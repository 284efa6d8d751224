#pragma once

#include <vector>

#include "saddle/cone_program.hpp"

namespace saddle::internal {

/// Second-order cones that are rotated cones in disguise, and the change of rows that shows it.
///
/// Modelling languages write x² ≤ t as ‖(t − 1, 2x)‖ ≤ t + 1. For a large t, all that matters lies
/// in the last digits of two rows that nearly agree. Half their sum and their difference are the
/// heads of a rotated cone, and where their coefficients are equal in size, those are exact.
class TurnedCones {
 public:
  /// Turns every such cone, in place.
  void turn(SparseMatrix& G, Vector& h, std::vector<Cone>& cones);

  [[nodiscard]] bool empty() const { return turns_.empty(); }

  /// Puts back what `turn` was given.
  void undo(SparseMatrix& G, Vector& h, std::vector<Cone>& cones) const;

  /// From the multipliers of the cones as given to those of the turned ones, and back.
  void turn_multipliers(Vector& w) const;
  void restore_multipliers(Vector& w) const;

 private:
  struct Turn {
    Index head;
    Index partner;
  };

  void find_turns(const SparseMatrix& G, const Vector& h, std::vector<Cone>& cones);

  std::vector<Turn> turns_;
  ConeProgram given_;  // its G, h and cones, if any was turned
};

}  // namespace saddle::internal
