#include "cli/commands/commands.hpp"

namespace saddle::cli {

void add_fit_command(Program& /*program*/) {}

}  // namespace saddle::cli
