// The subcommands that only the saddle program has, one file each.
#pragma once

#include <CLI/App.hpp>
#include <span>

#include "cli/common/program.hpp"

namespace saddle::cli {

void add_explain_command(Program& program);
void add_check_command(Program& program);
void add_convert_command(Program& program);
void add_structure_command(Program& program);
void add_fit_command(Program& program);
void add_predict_command(Program& program);
void add_generate_command(Program& program);

/// The arguments are a stub, "-AMPL", and any options.
int answer_ampl(std::span<const std::string> arguments);

}  // namespace saddle::cli
