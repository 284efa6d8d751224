#pragma once

#include <fmt/core.h>

#include <string>
#include <utility>

#include "saddle/error.hpp"
#include "saddle/result.hpp"

namespace saddle::internal {

/// Refuses malformed input. The message names the entry and the cure.
template <class... Args>
[[noreturn]] void refuse(fmt::format_string<Args...> message, Args&&... args) {
  throw InputError(fmt::format(message, std::forward<Args>(args)...));
}

/// Unwinds a solve from deep inside. It never reaches the caller: Monitor::guard makes it a status.
struct Interruption {
  Status status;
  std::string message;
};

}  // namespace saddle::internal
