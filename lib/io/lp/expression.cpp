#include "io/lp/expression.hpp"

#include <cmath>

namespace saddle::internal::lp {
namespace {

using Kind = Token::Kind;

double take_signs(Lexer& tokens) {
  double sign = 1;
  while (tokens.peek().is_sign()) sign *= tokens.take().is('-') ? -1 : 1;
  return sign;
}

/// A name before a colon is the label of the next constraint.
bool at_variable(Lexer& tokens) {
  return tokens.peek().kind == Kind::name && !tokens.peek(1).is(':');
}

int take_variable(Lexer& tokens, Draft& draft) {
  if (!at_variable(tokens)) tokens.expected("a variable");
  return draft.variable(tokens.take_name());
}

void take_two(Lexer& tokens, std::string_view what) {
  if (parse_number(tokens.peek().text) != 2) tokens.expected(what);
  tokens.take();
}

/// The terms between square brackets, and the "/ 2" after them.
void read_quadratic(Lexer& tokens, const TextInput& input, Draft& draft, Place place, double sign,
                    FileEntries& matrix) {
  const std::size_t first = matrix.size();
  while (!tokens.accept(']')) {
    if (matrix.size() > first && !tokens.peek().is_sign()) tokens.expected("+, - or ]");
    double coefficient = sign * take_signs(tokens);
    if (tokens.peek().kind == Kind::number) {
      coefficient *= input.number(tokens.take().text);
      tokens.accept('*');
    }
    const std::int64_t line = tokens.peek().line;
    const int i = take_variable(tokens, draft);
    int j = i;
    if (tokens.accept('^')) {
      take_two(tokens, "the exponent 2");
    } else if (tokens.accept('*')) {
      j = take_variable(tokens, draft);
    } else {
      tokens.expected("^ 2, or * and a variable");
    }
    add_symmetric(matrix, {i, j, i == j ? 2 * coefficient : coefficient, line});
  }
  if (tokens.accept('/')) {
    take_two(tokens, "the divisor 2");
    for (std::size_t k = first; k < matrix.size(); ++k) matrix[k].value /= 2;
  } else if (place == Place::objective) {
    input.fail("the objective's quadratic terms need '/ 2' after the bracket, as in [ x^2 ] / 2");
  }
}

}  // namespace

Expression read_expression(Lexer& tokens, const TextInput& input, Draft& draft, Place place) {
  Expression sum;
  const auto at_term = [&] {
    return tokens.peek().kind == Kind::number || tokens.peek().is('[') || at_variable(tokens);
  };
  for (; tokens.peek().is_sign() || (sum.is_empty && at_term()); sum.is_empty = false) {
    double coefficient = take_signs(tokens);
    if (tokens.accept('[')) {
      read_quadratic(tokens, input, draft, place, coefficient, sum.quadratic);
      continue;
    }
    if (tokens.peek().kind == Kind::number) {
      const std::string_view number = tokens.take().text;
      if (!tokens.accept('*') && !at_variable(tokens)) {
        const bool is_bound = place == Place::constraint && sum.is_empty;
        sum.constant += coefficient * (is_bound ? input.bound(number) : input.number(number));
        continue;
      }
      coefficient *= input.number(number);
    }
    sum.linear.push_back({0, take_variable(tokens, draft), coefficient});
    if (tokens.peek().is('^') || tokens.peek().is('*')) {
      input.fail("a product of variables belongs between square brackets, as in [ x^2 + 2 x * y ]");
    }
  }
  return sum;
}

double read_signed_number(Lexer& tokens, const TextInput& input) {
  const double sign = take_signs(tokens);
  if (tokens.peek().kind != Kind::number) tokens.expected("a number");
  return sign * input.bound(tokens.take().text);
}

}  // namespace saddle::internal::lp
