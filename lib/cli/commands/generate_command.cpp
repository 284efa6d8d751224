#include "cli/commands/commands.hpp"

namespace saddle::cli {

void add_generate_command(Program& /*program*/) {}

}  // namespace saddle::cli
