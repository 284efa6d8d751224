// The subcommands of the saddle program, one file each.
#pragma once

#include "cli/common/program.hpp"

namespace saddle::cli {

void add_solve_command(Program& program);
void add_explain_command(Program& program);
void add_check_command(Program& program);
void add_convert_command(Program& program);
void add_fit_command(Program& program);
void add_predict_command(Program& program);
void add_generate_command(Program& program);

}  // namespace saddle::cli
