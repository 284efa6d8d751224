// Proofs that one side of a semidefinite program has no interior, of the kinds that a single row or
// column gives: Zhu, Pataki and Tran-Dinh, "Sieve-SDP", Math. Program. Comput. 11 (2019).
#pragma once

#include <optional>

#include "presolve/faces/matrix_cone.hpp"

namespace saddle::internal::faces {

/// Which of them is confined to a face of its cone.
enum class Side { slacks, multipliers };

/// A direction in which the other side can move for ever, at no cost to its objective or to any of
/// its equations. It moves the cones' rows by a matrix F ⪰ 0, so the confined side is orthogonal to
/// F.
struct Exposure {
  Side confined;
  Point direction;  ///< y and z if the slacks are confined, and otherwise x
  Vector change;    ///< F in the cones' rows; in a linear row, of its multiplier or its value
};

/// From diagonal entries that are always zero, and from rows ⟨F, X⟩ ≤ 0 on a matrix variable.
[[nodiscard]] std::optional<Exposure> expose_slacks(const ConicForm& form, const Context& context);

/// From variables that cost nothing, and that move every constraint inward.
[[nodiscard]] std::optional<Exposure> expose_multipliers(const ConicForm& form,
                                                         const Context& context);

}  // namespace saddle::internal::faces
