#pragma once

#include "cli/common/program.hpp"
#include "cli/mpi/world.hpp"

namespace saddle::cli {

/// `saddle solve`, with the blocks of an LP or QP divided among the ranks.
void add_joint_solve_command(Program& program, const World& world);

}  // namespace saddle::cli
