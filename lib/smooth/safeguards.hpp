// How the smooth methods tell that they are getting nowhere.
#pragma once

#include <cmath>
#include <string_view>

#include "core/stall.hpp"
#include "smooth/evaluator.hpp"

namespace saddle::internal {

/// Smooth methods may crawl and still arrive, so any evident gain is progress.
[[nodiscard]] inline StallWatch smooth_stall_watch(int patience) {
  return StallWatch(patience, 0.99);
}

/// Whether x has grown to the size that counts as no bound at all.
[[nodiscard]] bool diverges(ConstVectorView x);

inline constexpr std::string_view divergence_message =
    "The iterates diverge, so the objective may be unbounded; try bounds on the variables.";
inline constexpr std::string_view stall_message =
    "No step makes progress. Check the derivatives with check_derivatives, give those that are "
    "differenced, or loosen the tolerances.";
inline constexpr std::string_view local_infeasibility_message =
    "The violation of the constraints has a local minimum above zero. The problem may be "
    "infeasible; otherwise, try another start.";

/// Entry j of a fixed sequence in [−1, 1] that shares no symmetry with any problem.
[[nodiscard]] inline double irregular(Index j) {
  return std::sin(static_cast<double>(j + 1) * static_cast<double>(j % 1009 + 1));
}

/// Moves x a little, to where all is finite. A method that is stuck at a saddle point or a maximum
/// of the violation, as symmetry can leave it, then slides off; from a minimum it comes back.
void nudge(Evaluator& evaluator, VectorView x);

/// Weights that bring the largest entry of each row of J down to `size`, and never raise one.
[[nodiscard]] Vector row_weights(const SparseMatrix& J, double size);

/// Whether x violates a row by more than the tolerance, and yet no move within the bounds reduces
/// the weighted 2-norm of the violations, to first order.
[[nodiscard]] bool violation_is_stationary(Evaluator& evaluator, ConstVectorView x,
                                           const Vector& weights, Tolerance tolerance);

}  // namespace saddle::internal
