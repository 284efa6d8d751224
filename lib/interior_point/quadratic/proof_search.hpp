#pragma once

#include "optimality/monitor.hpp"
#include "saddle/quadratic_program.hpp"

namespace saddle::internal::quadratic {

/// Looks for a Farkas proof, then for an improving ray, and offers what it finds.
///
/// A run that stalls may have had no solution to find. Each proof is the solution of a linear
/// program that always has one, on which the method does not depend on diverging gracefully.
void seek_proof(const QuadraticProgram& problem, Context& context, Monitor& monitor);

}  // namespace saddle::internal::quadratic
