#pragma once

#include "optimality/monitor.hpp"
#include "saddle/nonlinear_program.hpp"

namespace saddle::internal::barrier {

/// Solves the LP of the linear rows and the bounds. If that is infeasible, offers its proof.
void seek_linear_proof(const NonlinearProgram& problem, Context& context, Monitor& monitor);

}  // namespace saddle::internal::barrier
