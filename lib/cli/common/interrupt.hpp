#pragma once

#include <stop_token>

namespace saddle::cli {

/// From this call on, Ctrl-C and SIGTERM request a stop through the token, so that the solve
/// returns its best point. A second one ends the program.
[[nodiscard]] std::stop_token stop_on_interrupt();

}  // namespace saddle::cli
