#include "io/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>

#include "io/encoding.hpp"

namespace saddle::internal {
namespace {

constexpr std::string_view typographic_minus = "\xE2\x88\x92";

/// Whether an unsigned number that no double can hold is too large, rather than too small.
bool overflows(std::string_view number) {
  const std::string_view digits = number.substr(0, number.find('E'));
  const auto point = static_cast<double>(std::min(digits.find('.'), digits.size()));
  const auto leading = static_cast<double>(digits.find_first_of("123456789"));
  const std::string_view exponent = number.substr(std::min(digits.size() + 1, number.size()));
  return point - leading + parse_number(exponent).value_or(0) > 0;
}

/// The spellings that std::from_chars does not take.
std::optional<double> parse_unusual_number(std::string_view word) {
  const bool typographic = word.starts_with(typographic_minus);
  const double sign = typographic || word.starts_with('-') ? -1 : 1;
  if (sign < 0 || word.starts_with('+')) word.remove_prefix(typographic ? 3 : 1);
  if (word.empty() || word.front() == '-') return std::nullopt;

  std::string plain = to_upper(word);
  std::ranges::replace(plain, 'D', 'E');
  double value = 0;
  const auto [stop, error] = std::from_chars(plain.data(), plain.data() + plain.size(), value);
  if (stop != plain.data() + plain.size() || std::isnan(value)) return std::nullopt;
  if (error == std::errc::result_out_of_range) {
    value = overflows(plain) ? std::numeric_limits<double>::infinity() : 0;
  }
  return sign * value;
}

/// Control characters, line separators, and the marks that reorder text on the screen.
bool acts_on_terminal(char32_t c) {
  return c < 0x20 || (c >= 0x7F && c < 0xA0) || (c >= 0x2028 && c <= 0x202E) ||
         (c >= 0x2066 && c <= 0x2069);
}

}  // namespace

std::string to_upper(std::string_view text) {
  std::string upper(text);
  for (char& c : upper) c = to_upper(c);
  return upper;
}

bool equal_ignoring_case(std::string_view a, std::string_view b) {
  return std::ranges::equal(a, b, [](char x, char y) { return to_upper(x) == to_upper(y); });
}

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

std::optional<double> parse_number(std::string_view word) {
  const char* const end = word.data() + word.size();
  double value = 0;
  const auto [stop, error] = std::from_chars(word.data(), end, value);
  if (error == std::errc{} && stop == end && !std::isnan(value)) return value;
  return parse_unusual_number(word);
}

std::optional<std::int64_t> parse_integer(std::string_view word) {
  const char* const end = word.data() + word.size();
  std::int64_t value = 0;
  const auto [stop, error] = std::from_chars(word.data(), end, value);
  if (error == std::errc{} && stop == end) return value;

  const std::optional<double> number = parse_number(word);
  if (!number || *number != std::trunc(*number) || std::abs(*number) >= 0x1p63) return std::nullopt;
  return static_cast<std::int64_t>(*number);
}

std::string printable(std::string_view text) {
  std::string shown;
  while (!text.empty()) {
    const auto [code, length] = first_character(text);
    if (length == 0) {
      shown += fmt::format("\\x{:02x}", static_cast<unsigned char>(text.front()));
    } else if (!acts_on_terminal(code)) {
      shown += text.substr(0, length);
    } else if (code < 0x100) {
      shown += fmt::format("\\x{:02x}", static_cast<unsigned>(code));
    } else {
      shown += fmt::format("\\u{:04x}", static_cast<unsigned>(code));
    }
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return shown;
}

std::string quote(std::string_view word) {
  constexpr std::size_t longest = 60;  // leaves room on the line for the rest of the message
  const std::size_t kept = character_offset(word, longest);
  return fmt::format("'{}{}'", printable(word.substr(0, kept)), kept < word.size() ? "..." : "");
}

}  // namespace saddle::internal
