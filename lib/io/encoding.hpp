// From the bytes that people save to the one form that every reader sees.
#pragma once

#include <string>
#include <string_view>

namespace saddle::internal {

struct Character {
  char32_t code = 0;
  std::size_t length = 0;  ///< in bytes; 0 if they are not UTF-8
};

/// The character that a non-empty UTF-8 text starts with.
[[nodiscard]] Character first_character(std::string_view text);

/// How many bytes the first `count` characters of a UTF-8 text take.
[[nodiscard]] std::size_t character_offset(std::string_view text, std::size_t count);

/// UTF-8, with '\n' for every line end, plain spaces for no-break ones, and no byte-order mark.
/// Takes UTF-8, UTF-16 and UTF-32; any other text is Latin-1. `name` is for messages.
[[nodiscard]] std::string decoded_text(std::string bytes, std::string_view name);

}  // namespace saddle::internal
