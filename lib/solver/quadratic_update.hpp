#pragma once

#include "saddle/quadratic_program.hpp"
#include "saddle/solver.hpp"

namespace saddle::internal {

/// How much of a method's work an update undoes.
enum class Change { vectors, matrices, structure };

/// Applies the parts of an update that a QuadraticProgram has to one in standard form, or throws
/// having changed nothing. `sense` and `storage` are those of the caller's problem.
Change apply_update(const Update& update, Sense sense, Storage storage, QuadraticProgram& standard);

}  // namespace saddle::internal
