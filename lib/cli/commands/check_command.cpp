#include "cli/commands/commands.hpp"

namespace saddle::cli {

void add_check_command(Program& /*program*/) {}

}  // namespace saddle::cli
