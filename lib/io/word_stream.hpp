// The words of a file, for the formats that are lists of numbers.
#pragma once

#include <string_view>
#include <utility>

#include "io/text_input.hpp"
#include "saddle/types.hpp"

namespace saddle::internal {

/// Reads records of words. Each record has a line of its own, so that a field too few or too many
/// is found where it is, and does not shift all that follows.
class WordStream {
 public:
  /// Any character of `comment_marks` starts a comment; any of `separators` counts as a blank.
  WordStream(TextInput& input, std::string_view comment_marks, std::string_view separators = {})
      : input_(input), comment_marks_(comment_marks), separators_(separators) {}

  /// Moves to the next line that has a word, skipping what is left of this one. False at the end.
  bool next_line() {
    while (input_.next_line()) {
      rest_ = input_.line();
      if (has_word()) return true;
    }
    rest_ = {};
    return false;
  }

  /// The same where the file must go on. `what` names the record that is due.
  void require_line(std::string_view what) {
    if (!next_line()) input_.fail("the file ends where {} should be: it is cut short", what);
  }

  [[nodiscard]] bool has_word() {
    while (!rest_.empty() && separates(rest_.front())) rest_.remove_prefix(1);
    return !rest_.empty() && comment_marks_.find(rest_.front()) == std::string_view::npos;
  }

  /// The next word of this line; empty if there is none.
  std::string_view word() {
    if (!has_word()) return {};
    std::size_t length = 0;
    while (length < rest_.size() && !separates(rest_[length])) ++length;
    return std::exchange(rest_, rest_.substr(length)).substr(0, length);
  }

  double number() { return input_.number(word()); }
  int integer(Index low, Index high, std::string_view what) {
    return static_cast<int>(input_.integer(word(), low, high, what));
  }

  /// How many there are of something, which must be plausible for the file's size.
  int count(std::string_view what) {
    const std::int64_t value =
        input_.integer(word(), 0, INT64_MAX, fmt::format("the number of {}", what));
    input_.require_plausible(static_cast<double>(value), what);
    return static_cast<int>(value);
  }

  void end_record() {
    if (has_word()) input_.fail("{} is one field too many for this line", quote(word()));
  }

 private:
  [[nodiscard]] bool separates(char c) const {
    return is_blank(c) || (!is_digit(c) && separators_.find(c) != std::string_view::npos);
  }

  TextInput& input_;
  std::string_view comment_marks_;
  std::string_view separators_;
  std::string_view rest_;
};

}  // namespace saddle::internal
