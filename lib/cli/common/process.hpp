#pragma once

namespace saddle::cli {

/// Settings that speed a solve, but that only the owner of a process may make.
void tune_process();

}  // namespace saddle::cli
