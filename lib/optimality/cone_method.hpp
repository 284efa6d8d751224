#pragma once

#include "core/conic_form.hpp"
#include "optimality/quadratic_method.hpp"

namespace saddle::internal {

/// A method for cone programs keeps the contract of one for QPs, with a ConicForm for its problem.
/// The cones stay the same through a `reload`.
using ConeMethod = QuadraticMethod;

}  // namespace saddle::internal
