#pragma once

#include "cli/common/program.hpp"

namespace saddle::cli {

void add_solve_command(Program& program);

}  // namespace saddle::cli
