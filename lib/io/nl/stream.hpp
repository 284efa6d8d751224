// The text and the binary form of an .nl file have the same items, and differ only in here.
#pragma once

#include "io/text_input.hpp"

namespace saddle::internal::nl {

class Stream {
 public:
  /// It begins as text, as the header always is.
  explicit Stream(TextInput& input) : input_(input) {}

  /// Takes what follows the current line as binary.
  void switch_to_binary(bool big_endian);

  /// Moves to the next record, which in text is a line. False at the end of the file.
  bool next_record();
  /// The same where the file must go on.
  void require_record();

  /// Whether a line of text has another item.
  [[nodiscard]] bool has_more() const { return !trimmed(rest_).empty(); }

  [[nodiscard]] char letter();
  [[nodiscard]] int integer(std::int64_t low, std::int64_t high, std::string_view what);
  [[nodiscard]] double bound();
  [[nodiscard]] std::string_view name();

  /// A finite number, of the kind that its letter announces: `n`, or the integers `s` and `l`.
  [[nodiscard]] double number(char kind = 'n');

  template <class... Args>
  [[noreturn]] void fail(fmt::format_string<Args...> message, Args&&... args) const {
    if (!binary_) input_.fail(message, std::forward<Args>(args)...);
    fail_file(fmt::format("{}: byte {}", input_.name(), rest_.data() - input_.text().data()),
              message, std::forward<Args>(args)...);
  }

 private:
  std::string_view bytes(std::size_t count);
  template <class T>
  T binary();

  TextInput& input_;
  std::string_view rest_;  // of the line, or of a binary file
  bool binary_ = false;
  bool swapped_ = false;
};

}  // namespace saddle::internal::nl
