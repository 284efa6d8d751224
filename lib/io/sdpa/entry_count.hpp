// SDPA has no end mark, so Saddle starts its files with a comment that counts their entries.
#pragma once

#include <optional>
#include <string>

#include "io/text.hpp"

namespace saddle::internal::sdpa {

inline constexpr std::string_view entry_count_comment = "\"Entries in this file:";

[[nodiscard]] inline std::optional<std::int64_t> promised_entries(std::string_view text) {
  if (!text.starts_with(entry_count_comment)) return std::nullopt;
  text.remove_prefix(entry_count_comment.size());
  return parse_integer(take_word(text));
}

}  // namespace saddle::internal::sdpa
