#pragma once

#include <fmt/core.h>

#include <string_view>
#include <utility>

#include "io/text.hpp"
#include "saddle/error.hpp"

namespace saddle::internal {

/// Throws "place: message", where the place is a file's name and perhaps a line.
template <class... Args>
[[noreturn]] void fail_file(std::string_view place, fmt::format_string<Args...> message,
                            Args&&... args) {
  throw FileError(printable(place) + ": " + fmt::format(message, std::forward<Args>(args)...));
}

}  // namespace saddle::internal
