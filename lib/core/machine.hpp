#pragma once

#include <string>

namespace saddle::internal {

/// The bytes that this process may use: the machine's memory, or less in a container.
[[nodiscard]] double available_memory();

/// The least memory limit of the process's control group and of those above it, in version 1 or 2;
/// infinity if there is none. The paths /proc and /sys lie under `root`.
[[nodiscard]] double control_group_memory(const std::string& root = "");

}  // namespace saddle::internal
