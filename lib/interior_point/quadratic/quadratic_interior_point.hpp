#pragma once

#include <memory>

#include "optimality/quadratic_method.hpp"
#include "saddle/quadratic_program.hpp"

namespace saddle::internal {

/// What follows a run that stalls.
enum class Persistence {
  one_attempt,  ///< nothing: the caller has a better second attempt of its own
  exhaustive,   ///< a search for a proof that there is no solution, and more cautious runs
};

/// The primal-dual interior-point method for LPs and convex QPs.
[[nodiscard]] std::unique_ptr<QuadraticMethod> make_quadratic_interior_point(
    const QuadraticProgram& standard, Context& context,
    Persistence persistence = Persistence::exhaustive);

}  // namespace saddle::internal
