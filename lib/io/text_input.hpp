// The one way in for every file that Saddle reads.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "io/file_error.hpp"
#include "io/text.hpp"

namespace saddle::internal {

/// A whole file as `decoded_text` gives it, and a cursor over its lines. Views of the text stay
/// valid as long as this does. Every failure is a FileError that names the file and the line.
class TextInput {
 public:
  using BinaryTest = bool (*)(std::string_view bytes);

  /// Reads a file, gzipped or not; "-" is standard input. Content that `is_binary` is kept as it
  /// is.
  explicit TextInput(const std::filesystem::path& path, BinaryTest is_binary = nullptr);
  /// The same from bytes in memory.
  TextInput(std::string name, std::string bytes, BinaryTest is_binary = nullptr);
  TextInput(const TextInput&) = delete;
  TextInput& operator=(const TextInput&) = delete;

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] std::string_view text() const { return text_; }

  /// Moves to the next line that is not blank. False at the end of the file.
  bool next_line();
  /// The current line, with its indentation but without trailing blanks.
  [[nodiscard]] std::string_view line() const { return line_; }
  [[nodiscard]] std::int64_t line_number() const { return line_number_; }
  /// Makes messages name an earlier line, for what comes to light only after it was read.
  void blame_line(std::int64_t number) { blamed_line_ = number; }
  /// Goes back to before the first line, and forgets the warnings.
  void rewind();

  /// A word of the current line as a finite number.
  [[nodiscard]] double number(std::string_view word) const;
  /// The same, but it may be infinite.
  [[nodiscard]] double bound(std::string_view word) const;
  /// A word as an integer from `low` to `high`. `what` names it: "the row index".
  [[nodiscard]] std::int64_t integer(std::string_view word, std::int64_t low, std::int64_t high,
                                     std::string_view what) const;

  /// Refuses a declared size that is out of all proportion to the file, or to a 32-bit index. Call
  /// it before allocating. `what` is a plural: "variables".
  void require_plausible(double count, std::string_view what, double per_byte = 1) const;

  /// For formats with no end mark: warns if the last line has no line end, as in a file that is
  /// cut.
  void warn_if_unterminated();

  /// Throws "name:line: message". Words from the file go through `quote`.
  template <class... Args>
  [[noreturn]] void fail(fmt::format_string<Args...> message, Args&&... args) const {
    fail_file(place(), message, std::forward<Args>(args)...);
  }

  /// Records "name:line: message", for the first few lines that give the same kind of message.
  template <class... Args>
  void warn(fmt::format_string<Args...> message, Args&&... args) {
    if (admits_warning(fmt::string_view(message).data())) {
      warnings_.push_back(printable(place()) + ": " +
                          fmt::format(message, std::forward<Args>(args)...));
    }
  }
  [[nodiscard]] std::vector<std::string> warnings() const;

 private:
  struct WarningKind {
    const char* pattern = nullptr;
    std::size_t last_shown = 0;
    std::int64_t count = 0;
  };

  [[nodiscard]] std::string place() const;
  bool admits_warning(const char* pattern);

  std::string name_;
  std::string text_;
  std::size_t next_ = 0;
  std::string_view line_;
  std::int64_t line_number_ = 0;
  std::int64_t blamed_line_ = 0;
  std::vector<std::string> warnings_;
  std::vector<WarningKind> warning_kinds_;
};

}  // namespace saddle::internal
