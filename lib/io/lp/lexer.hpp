// The tokens of the CPLEX LP format.
#pragma once

#include <cstdint>
#include <deque>
#include <string_view>

#include "io/text_input.hpp"

namespace saddle::internal::lp {

/// The keywords, which count as such only at the start of a line.
enum class Keyword {
  none,
  constraints,
  cuts,
  bounds,
  general,
  binary,
  semi_continuous,
  unsupported,
  end,
};

struct Token {
  enum class Kind { name, number, relation, symbol, keyword, end_of_file };

  Kind kind = Kind::end_of_file;
  std::string_view text{};
  char symbol = 0;  ///< for a relation, '<', '>' or '='
  Keyword keyword = Keyword::none;
  std::int64_t line = 0;

  [[nodiscard]] bool is(char c) const { return kind == Kind::symbol && symbol == c; }
  [[nodiscard]] bool is_sign() const { return is('+') || is('-'); }
  [[nodiscard]] bool ends_section() const {
    return kind == Kind::keyword || kind == Kind::end_of_file;
  }
};

/// Whether a name reads back as itself, wherever it stands, in every program.
[[nodiscard]] bool is_plain_name(std::string_view name);

[[nodiscard]] bool is_infinity(std::string_view word);

/// What "a-b" is. Gurobi writes such names, and puts blanks around every operator.
enum class Hyphens { subtract, join };

class Lexer {
 public:
  Lexer(TextInput& input, Hyphens hyphens) : input_(input), hyphens_(hyphens) {}

  const Token& peek(std::size_t ahead = 0);

  /// Takes the next token, and makes messages name its line.
  Token take();

  [[nodiscard]] std::int64_t last_line() const { return last_taken_line_; }

  /// Takes a name, and refuses one that is more likely to be algebra that the format lacks.
  std::string_view take_name();

  /// Takes the next token if it is this symbol.
  bool accept(char symbol);

  /// Fails at the next token, saying what should have been there.
  [[noreturn]] void expected(std::string_view what);

 private:
  Token scan();
  bool skip_to_token();

  void warn_of_hyphen(std::size_t length);

  TextInput& input_;
  Hyphens hyphens_;
  bool in_objective_ = true;
  bool after_relation_ = false;
  std::string_view rest_;
  bool at_line_start_ = false;
  std::int64_t last_taken_line_ = 0;
  std::deque<Token> ahead_;
};

}  // namespace saddle::internal::lp
