#include "io/lp/lexer.hpp"

#include <algorithm>
#include <array>

#include "io/formats.hpp"

namespace saddle::internal::lp {
namespace {

struct Spelling {
  std::string_view first;
  std::string_view second;
  Keyword keyword;
};

constexpr auto spellings =
    std::to_array<Spelling>({{"subject", "to", Keyword::constraints},
                             {"such", "that", Keyword::constraints},
                             {"lazy", "constraints", Keyword::constraints},
                             {"st", "", Keyword::constraints},
                             {"st.", "", Keyword::constraints},
                             {"s.t.", "", Keyword::constraints},
                             {"bounds", "", Keyword::bounds},
                             {"bound", "", Keyword::bounds},
                             {"general", "constraints", Keyword::unsupported},
                             {"general", "", Keyword::general},
                             {"generals", "", Keyword::general},
                             {"gen", "", Keyword::general},
                             {"int", "", Keyword::general},
                             {"integer", "", Keyword::general},
                             {"integers", "", Keyword::general},
                             {"binary", "", Keyword::binary},
                             {"binaries", "", Keyword::binary},
                             {"bin", "", Keyword::binary},
                             {"semi-continuous", "", Keyword::semi_continuous},
                             {"semi", "", Keyword::semi_continuous},
                             {"semis", "", Keyword::semi_continuous},
                             {"sos", "", Keyword::unsupported},
                             {"pwl", "", Keyword::unsupported},
                             {"user", "cuts", Keyword::cuts},
                             {"end", "", Keyword::end}});

struct Typographic {
  std::string_view text;
  char symbol;
};

/// What word processors make of <=, >= and the minus sign.
constexpr auto typographic = std::to_array<Typographic>(
    {{"\u2264", '<'}, {"\u2265", '>'}, {"\u2212", '-'}, {"\u2013", '-'}});

const Typographic* typographic_at(std::string_view text) {
  if (text.front() != '\xE2') return nullptr;
  const auto* found =
      std::ranges::find_if(typographic, [&](auto t) { return text.starts_with(t.text); });
  return found == typographic.end() ? nullptr : found;
}

bool is_operator(char c) {
  return std::string_view("+-*^:<>=[]\\").find(c) != std::string_view::npos;
}

/// The length of an index such as [1,-2] or (2026-01) at the start of a text; 0 if it is not closed
/// within the word. Between parentheses, operators other than a number's minus are algebra.
std::size_t index_length(std::string_view text) {
  const char opening = text.front(), closing = opening == '[' ? ']' : ')';
  for (std::size_t k = 0, depth = 0; k < text.size() && !is_blank(text[k]); ++k) {
    if (text[k] == opening) ++depth;
    if (text[k] == closing && --depth == 0) return k + 1;
    const bool in_number = text[k] == '-' && k + 1 < text.size() && is_digit(text[k + 1]) &&
                           (is_digit(text[k - 1]) || text[k - 1] == '(' || text[k - 1] == ',');
    if (opening == '(' && is_operator(text[k]) && !in_number) break;
  }
  return 0;
}

std::size_t name_length(std::string_view text, Hyphens hyphens = Hyphens::subtract) {
  int open_brackets = 0;
  for (std::size_t k = 0; k < text.size(); ++k) {
    const char c = text[k];
    const bool joins = hyphens == Hyphens::join && k > 0 && (c == '-' || c == '+');
    const std::size_t index =
        (c == '[' || c == '(') && open_brackets == 0 ? index_length(text.substr(k)) : 0;
    if (index > 0) {
      k += index - 1;
    } else if (c == '[' || c == '(') {
      ++open_brackets;
    } else if (is_blank(c) || (is_operator(c) && !joins) ||
               typographic_at(text.substr(k)) != nullptr) {
      return k;
    }
  }
  return text.size();
}

/// The format allows ( ) / and , in names, so "2 (x + y)" would silently have the variables "(x"
/// and "y)". Returns what to do about such a name, or null.
const char* mistaken_algebra(std::string_view name) {
  if (name.front() == '(' || std::ranges::count(name, '(') != std::ranges::count(name, ')')) {
    return "the format has no parentheses, so multiply them out";
  }
  const std::size_t slash = name.rfind('/');
  if (slash != std::string_view::npos &&
      (slash + 1 == name.size() || parse_number(name.substr(slash + 1)))) {
    return "the format has no division, so write a coefficient before the variable";
  }
  return name.find_first_of(",;") == 0 || name.back() == ',' || name.back() == ';'
             ? "the format has no commas or semicolons between its parts"
             : nullptr;
}

/// In "2e1" the letter starts an exponent; in "2ex" a name. "2d+3f" has the variables d and f, so a
/// Fortran exponent must look as Fortran writes it, or end a number that stands `alone` beside a
/// relation. A decimal comma is taken in, to be refused by name.
std::size_t number_length(std::string_view text, bool alone) {
  const auto digits_end = [&](std::size_t k) {
    return std::min(text.find_first_not_of("0123456789.,", k), text.size());
  };
  const std::size_t end = digits_end(0);
  const auto at = [&](std::size_t k) { return end + k < text.size() ? text[end + k] : ' '; };
  const bool has_sign = at(1) == '+' || at(1) == '-';
  if (!is_digit(at(has_sign ? 2 : 1))) return end;
  const std::size_t whole = digits_end(end + (has_sign ? 2 : 1));
  if (to_upper(at(0)) == 'E') return whole;
  if (to_upper(at(0)) != 'D' || !has_sign) return end;
  const bool two_digits = is_digit(at(3)) && whole == end + 4;
  const bool fortran = two_digits && (at(2) == '0' || (at(0) == 'D' && text.find('.') < end));
  const std::string_view after = trimmed(text.substr(whole));
  return fortran || (alone && (after.empty() || after.find_first_of("<>=\\") == 0)) ? whole : end;
}

/// Removes a keyword from the start of a line. A variable or a row may have a keyword's name, so
/// what follows decides.
Keyword take_keyword(std::string_view& line, bool in_objective) {
  std::string_view rest = line.substr(0, line.find('\\'));
  const auto next_word = [](std::string_view& text) {
    const std::string_view word = take_word(text);
    return word.ends_with(':') && trimmed(text).empty() ? word.substr(0, word.size() - 1) : word;
  };
  const std::string_view first = next_word(rest);
  std::string_view after_second = rest;
  const std::string_view second = next_word(after_second);

  const auto* found = std::ranges::find_if(spellings, [&](const Spelling& spelling) {
    return equal_ignoring_case(spelling.first, first) &&
           (spelling.second.empty() || equal_ignoring_case(spelling.second, second));
  });
  if (found == spellings.end()) return Keyword::none;
  if (!found->second.empty()) {
    rest = after_second;
    if (found->first == "lazy" && parse_integer(trimmed(rest))) take_word(rest);  // Gurobi's level
  } else if (found->keyword == Keyword::constraints) {
    if (!in_objective || second.find_first_of(":<>=") == 0) return Keyword::none;
  } else if ((rest.find_first_of(":<>=+*^") != std::string_view::npos &&
              found->keyword != Keyword::bounds) ||
             second.find_first_of(":<>=+-*^") == 0 || equal_ignoring_case(second, "free")) {
    return Keyword::none;
  }
  line.remove_prefix(rest.data() - line.data());
  return found->keyword;
}

}  // namespace

bool is_infinity(std::string_view word) {
  return equal_ignoring_case(word, "inf") || equal_ignoring_case(word, "infinity");
}

bool is_plain_name(std::string_view name) {
  const auto is_keyword = [&](const Spelling& s) { return equal_ignoring_case(s.first, name); };
  constexpr std::size_t longest = 240;  // CPLEX takes 255, and a clash may add a number
  // Other readers take these for the start of a number.
  const std::string start = to_upper(name.substr(0, 3));
  const bool numeric = start == "INF" || start == "NAN" || start == "E" ||
                       (start.starts_with('E') && (is_digit(start[1]) || start[1] == 'E'));
  const auto is_ascii = [](char c) { return static_cast<unsigned char>(c) < 0x7F; };
  return !name.empty() && name.size() <= longest && !numeric &&
         name.find_first_of("0123456789.") != 0 && std::ranges::all_of(name, is_ascii) &&
         std::ranges::none_of(name, is_operator) &&
         name.find_first_of("/|") == std::string_view::npos && name_length(name) == name.size() &&
         mistaken_algebra(name) == nullptr && !equal_ignoring_case(name, "free") &&
         !parse_sense(name) && std::ranges::none_of(spellings, is_keyword);
}

const Token& Lexer::peek(std::size_t ahead) {
  while (ahead_.size() <= ahead) ahead_.push_back(scan());
  if (last_taken_line_ > 0) input_.blame_line(last_taken_line_);
  return ahead_[ahead];
}

Token Lexer::take() {
  const Token token = peek();
  ahead_.pop_front();
  input_.blame_line(last_taken_line_ = token.line);
  return token;
}

std::string_view Lexer::take_name() {
  const std::string_view name = take().text;
  if (const char* cure = mistaken_algebra(name))
    input_.fail("{} is not taken for a name: {}", quote(name), cure);
  return name;
}

bool Lexer::accept(char symbol) {
  const bool found = peek().is(symbol);
  if (found) take();
  return found;
}

void Lexer::expected(std::string_view what) {
  const Token token = take();
  if (token.kind == Token::Kind::end_of_file) {
    input_.fail("the file ends where {} should be: it is cut short", what);
  }
  input_.fail("expected {}, but found {}", what, quote(token.text));
}

bool Lexer::skip_to_token() {
  for (rest_ = trimmed(rest_); rest_.empty() || rest_.front() == '\\';
       rest_ = trimmed(input_.line())) {
    rest_ = {};
    if (!input_.next_line()) return false;
    at_line_start_ = true;
  }
  return true;
}

// A line that spaces its other operators may mean "a-b" as one name.
void Lexer::warn_of_hyphen(std::size_t length) {
  const std::string_view word = rest_.substr(0, name_length(rest_, Hyphens::join));
  if (hyphens_ == Hyphens::join && name_length(word) < length) {
    input_.warn(
        "{} was read as one name, as Gurobi means it; to subtract, put blanks around the sign",
        quote(word));
  } else if (length + 1 < word.size() && word[length] == '-' &&
             word.find('+') == std::string_view::npos &&
             input_.line().find(" + ") != std::string_view::npos) {
    input_.warn("{} was read as a difference; if it is one name, replace its hyphen", quote(word));
  }
}

Token Lexer::scan() {
  if (!skip_to_token()) return {.line = input_.line_number()};
  const auto cut = [&](Token::Kind kind, std::size_t length, char symbol = 0) {
    const std::string_view text = std::exchange(rest_, rest_.substr(length)).substr(0, length);
    return Token{kind, text, symbol, Keyword::none, input_.line_number()};
  };
  const bool alone = at_line_start_ || after_relation_;
  if (std::exchange(at_line_start_, false)) {
    const std::string_view line = rest_;
    if (const Keyword keyword = take_keyword(rest_, in_objective_); keyword != Keyword::none) {
      in_objective_ = in_objective_ && keyword != Keyword::constraints;
      return {Token::Kind::keyword, line.substr(0, line.size() - rest_.size()), 0, keyword,
              input_.line_number()};
    }
  }

  const char c = rest_.front();
  after_relation_ = c == '<' || c == '>' || c == '=' || (alone && (c == '+' || c == '-'));
  if (const Typographic* mark = typographic_at(rest_)) {
    return cut(mark->symbol == '-' ? Token::Kind::symbol : Token::Kind::relation, mark->text.size(),
               mark->symbol);
  }
  if (c == '<' || c == '>' || c == '=') {
    const char next = rest_.size() > 1 ? rest_[1] : ' ';
    const bool pair = next == '=' || (c == '=' && (next == '<' || next == '>'));
    return cut(Token::Kind::relation, pair ? 2 : 1, pair && c == '=' ? next : c);
  }
  if (is_operator(c) || c == '/') return cut(Token::Kind::symbol, 1, c);
  if (is_digit(c) || (c == '.' && rest_.size() > 1 && is_digit(rest_[1]))) {
    return cut(Token::Kind::number, number_length(rest_, alone && !in_objective_));
  }
  const std::size_t length = name_length(rest_, hyphens_);
  warn_of_hyphen(length);
  return cut(is_infinity(rest_.substr(0, length)) ? Token::Kind::number : Token::Kind::name,
             length);
}

}  // namespace saddle::internal::lp
