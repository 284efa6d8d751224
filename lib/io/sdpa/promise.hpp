// SDPA has no end mark and allows no comment at the end, so Saddle starts its files with a comment
// that says how they end.
#pragma once

#include <optional>
#include <string_view>

#include "io/text.hpp"

namespace saddle::internal::sdpa {

inline constexpr std::string_view promise_opening = "\"Number of entries, and value of the last:";

struct Promise {
  std::int64_t entries = 0;
  double last_value = 0;
};

[[nodiscard]] inline std::optional<Promise> promise_of(std::string_view text) {
  if (!text.starts_with(promise_opening)) return std::nullopt;
  text.remove_prefix(promise_opening.size());
  return Promise{parse_integer(take_word(text)).value_or(0),
                 parse_number(take_word(text)).value_or(0)};
}

}  // namespace saddle::internal::sdpa
