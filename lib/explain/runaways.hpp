#pragma once

#include "explain/inequalities.hpp"

namespace saddle::internal::explanation {

/// An improving ray of an LP or QP in standard form that moves few variables, or else the given
/// one. A ray from an interior-point method moves every variable that can move, needed or not.
[[nodiscard]] Vector sparse_ray(const QuadraticProgram& problem, const Vector& ray,
                                const Context& context);

/// The variables that a ray moves, the fastest first.
[[nodiscard]] std::vector<Explanation::Runaway> runaways(const Vector& ray);

}  // namespace saddle::internal::explanation
