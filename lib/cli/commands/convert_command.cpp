#include "cli/commands/commands.hpp"

namespace saddle::cli {

void add_convert_command(Program& /*program*/) {}

}  // namespace saddle::cli
