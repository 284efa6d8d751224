#include "io/nl/stream.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

namespace saddle::internal::nl {

void Stream::switch_to_binary(bool big_endian) {
  const std::string_view text = input_.text();
  const std::size_t end = text.find('\n', input_.line().data() - text.data());
  rest_ = text.substr(end == std::string_view::npos ? text.size() : end + 1);
  binary_ = true;
  swapped_ = big_endian != (std::endian::native == std::endian::big);
}

bool Stream::next_record() {
  if (binary_) return !rest_.empty();
  while (input_.next_line()) {
    rest_ = trimmed(input_.line().substr(0, input_.line().find('#')));
    if (!rest_.empty()) return true;
  }
  return false;
}

void Stream::require_record() {
  if (!next_record()) fail("the file ends in the middle of a segment; it may be cut short");
}

std::string_view Stream::bytes(std::size_t count) {
  if (count > rest_.size()) fail("the file ends in the middle of a segment; it may be cut short");
  const std::string_view taken = rest_.substr(0, count);
  rest_.remove_prefix(count);
  return taken;
}

template <class T>
T Stream::binary() {
  std::array<char, sizeof(T)> raw{};
  std::ranges::copy(bytes(sizeof(T)), raw.begin());
  if (swapped_) std::ranges::reverse(raw);
  return std::bit_cast<T>(raw);
}

char Stream::letter() { return bytes(1).front(); }

int Stream::integer(std::int64_t low, std::int64_t high, std::string_view what) {
  if (!binary_) return static_cast<int>(input_.integer(take_word(rest_), low, high, what));
  const auto value = binary<std::int32_t>();
  if (value < low || value > high)
    fail("{} is {}; it must be from {} to {}", what, value, low, high);
  return value;
}

double Stream::bound() {
  const double value = binary_ ? binary<double>() : input_.bound(take_word(rest_));
  if (std::isnan(value)) fail("a number is NaN");
  return value;
}

double Stream::number(char kind) {
  if (binary_ && kind == 's') return binary<std::int16_t>();
  if (binary_ && kind == 'l') return binary<std::int32_t>();
  const double value = bound();
  if (std::isinf(value)) fail("a number is infinite, which only a bound may be");
  return value;
}

std::string_view Stream::name() {
  return binary_ ? bytes(integer(0, std::ssize(rest_), "the length of a name")) : take_word(rest_);
}

}  // namespace saddle::internal::nl
