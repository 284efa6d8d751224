// Words and numbers in text. Nothing here depends on the process's locale.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace saddle::internal {

/// Spaces, tabs and the other control characters.
[[nodiscard]] constexpr bool is_blank(char c) { return static_cast<unsigned char>(c) <= ' '; }
[[nodiscard]] constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
[[nodiscard]] constexpr char to_upper(char c) { return c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c; }

[[nodiscard]] std::string to_upper(std::string_view text);
[[nodiscard]] bool equal_ignoring_case(std::string_view a, std::string_view b);
[[nodiscard]] std::string_view trimmed(std::string_view text);

/// Removes the first word from `text` and returns it; empty when none is left.
inline std::string_view take_word(std::string_view& text) {
  const char* first = text.data();
  const char* const end = first + text.size();
  while (first != end && is_blank(*first)) ++first;
  const char* last = first;
  while (last != end && !is_blank(*last)) ++last;
  text = {last, end};
  return {first, last};
}

/// The whole word as a correctly rounded number. Takes `+1.`, `.5`, `1D+03`, `Inf` and `-infinity`,
/// but not NaN. A magnitude too large for a double is infinite, and one too small is zero.
[[nodiscard]] std::optional<double> parse_number(std::string_view word);

/// The whole word as an integer. Takes `+3`, `3.0` and `3e0` too.
[[nodiscard]] std::optional<std::int64_t> parse_integer(std::string_view word);

/// The text with anything that a terminal would act on written as an escape, such as `\x1b`.
[[nodiscard]] std::string printable(std::string_view text);

/// A word from a file, for a message: printable, cut short if long, and in single quotes.
[[nodiscard]] std::string quote(std::string_view word);

}  // namespace saddle::internal
