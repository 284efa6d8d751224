#pragma once

#include <string_view>

namespace saddle {

/// The version of the linked library, as "major.minor.patch".
[[nodiscard]] std::string_view version();

}  // namespace saddle
