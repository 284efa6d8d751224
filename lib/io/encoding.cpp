#include "io/encoding.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "io/file_error.hpp"

namespace saddle::internal {
namespace {

constexpr char32_t last_code_point = 0x10FFFF;

bool is_surrogate(char32_t code) { return code >= 0xD800 && code < 0xE000; }
bool continues_character(char byte) { return (byte & 0xC0) == 0x80; }

/// The least code point that takes 1, 2, 3 or 4 bytes.
constexpr std::array<char32_t, 5> least_of_length{0, 0, 0x80, 0x800, 0x10000};

void append_utf8(std::string& text, char32_t code) {
  if (code < 0x80) return text.push_back(static_cast<char>(code));
  const int length = code < least_of_length[3] ? 2 : code < least_of_length[4] ? 3 : 4;
  text += static_cast<char>((0xFF00 >> length) | (code >> (6 * (length - 1))));
  for (int k = length - 2; k >= 0; --k) text += static_cast<char>(0x80 | (code >> (6 * k) & 0x3F));
}

struct CodeUnits {
  std::size_t width = 1;
  bool big_endian = false;
};

/// By the byte-order mark, or else by the zero bytes that widen a first character below U+0100.
CodeUnits code_units_of(std::string_view bytes) {
  if (bytes.size() < 4) return {bytes == "\xFF\xFE" || bytes == "\xFE\xFF" ? 2U : 1U, false};
  if (bytes[0] == 0 && bytes[1] == 0) return {4, true};
  if (bytes[2] == 0 && bytes[3] == 0) return {4, false};
  if (bytes[0] == 0 || bytes.starts_with("\xFE\xFF")) return {2, true};
  if (bytes[1] == 0 || bytes.starts_with("\xFF\xFE")) return {2, false};
  return {};
}

/// With units of one byte, this reads Latin-1.
std::string transcoded(std::string_view bytes, CodeUnits units, std::string_view name) {
  const auto take_unit = [&] {
    if (bytes.size() < units.width) fail_file(name, "it ends inside a character: it is cut short");
    char32_t unit = 0;
    for (std::size_t k = 0; k < units.width; ++k) {
      unit =
          unit << 8 | static_cast<unsigned char>(bytes[units.big_endian ? k : units.width - 1 - k]);
    }
    bytes.remove_prefix(units.width);
    return unit;
  };
  std::string text;
  text.reserve(bytes.size() / units.width);
  while (!bytes.empty()) {
    char32_t code = take_unit();
    if (units.width == 2 && code >> 10 == 0xD800 >> 10) {
      const char32_t low = take_unit();
      if (low >> 10 == 0xDC00 >> 10) code = 0x10000 + ((code & 0x3FF) << 10 | (low & 0x3FF));
    }
    if (is_surrogate(code) || code > last_code_point) fail_file(name, "it is not a text file");
    append_utf8(text, code);
  }
  return text;
}

bool is_ascii(std::string_view text) {
  unsigned char bits = 0;
#pragma omp simd reduction(| : bits)
  for (std::size_t i = 0; i < text.size(); ++i) bits |= text[i];
  return bits < 0x80;
}

bool is_utf8(std::string_view text) {
  while (!text.empty()) {
    const std::size_t length = first_character(text).length;
    if (length == 0) return false;
    text.remove_prefix(length);
  }
  return true;
}

/// In place, since the replacement is never longer.
void replace_all(std::string& text, std::string_view from, std::string_view to) {
  std::size_t found = text.find(from);
  if (found == std::string::npos) return;
  char* end = text.data() + found;
  while (found < text.size()) {
    const std::size_t kept = found + from.size();
    found = std::min(text.find(from, kept), text.size());
    end = std::ranges::copy(to, end).out;
    std::char_traits<char>::move(end, text.data() + kept, found - kept);
    end += found - kept;
  }
  text.resize(end - text.data());
}

}  // namespace

Character first_character(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  if (lead < 0x80) return {lead, 1};
  const std::size_t length = std::countl_one(lead);
  if (length < 2 || length > 4 || length > text.size()) return {};
  char32_t code = lead & (0x7F >> length);
  for (const char byte : text.substr(1, length - 1)) {
    if (!continues_character(byte)) return {};
    code = code << 6 | (byte & 0x3F);
  }
  if (code < least_of_length[length] || code > last_code_point || is_surrogate(code)) return {};
  return {code, length};
}

std::size_t character_offset(std::string_view text, std::size_t count) {
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (!continues_character(text[i]) && count-- == 0) return i;
  }
  return text.size();
}

std::string decoded_text(std::string bytes, std::string_view name) {
  const CodeUnits units = code_units_of(bytes);
  std::string text = units.width > 1 ? transcoded(bytes, units, name) : std::move(bytes);
  if (text.find('\0') != std::string::npos) fail_file(name, "it is not a text file");
  if (!is_ascii(text)) {
    replace_all(text, "\xEF\xBB\xBF", "");  // joined files have a mark at each joint
    if (!is_utf8(text)) text = transcoded(text, {}, name);
    replace_all(text, "\xC2\xA0", " ");
  }
  if (text.find('\r') != std::string::npos) {
    replace_all(text, "\r\n", "\n");
    std::ranges::replace(text, '\r', '\n');
  }
  if (text.ends_with('\x1A')) text.pop_back();  // the end-of-file mark of DOS
  return text;
}

}  // namespace saddle::internal
