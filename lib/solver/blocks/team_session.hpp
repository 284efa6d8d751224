#pragma once

#include "core/separable/team.hpp"
#include "saddle/solver.hpp"

namespace saddle::internal::by_blocks {

/// Solves the LP or QP of which each member holds a share, as `mpi::solve` describes.
[[nodiscard]] Result solve_in_team(const QuadraticProgram& share, Index linking_variables,
                                   Index linking_rows, const Options& options, Team& team);

}  // namespace saddle::internal::by_blocks
