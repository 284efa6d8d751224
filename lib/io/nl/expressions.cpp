// The operators' codes are from Gay, Writing .nl Files (Sandia, 2005).
#include "io/nl/expressions.hpp"

#include <algorithm>
#include <limits>
#include <numbers>

namespace saddle::internal::nl {
namespace {

using autodiff::Graph;
using autodiff::Op;
using Operands = std::span<const int>;

struct Operator {
  static constexpr int listed = -1;     // the file gives their number
  static constexpr int piecewise = -2;  // the file gives the number of slopes

  int code;
  int operands;
  int (*build)(Graph&, Operands);
};

template <Op op>
int unary(Graph& g, Operands x) {
  return g.make(op, x[0]);
}

template <Op op>
int folded(Graph& g, Operands x) {
  int total = x[0];
  for (const int operand : x.subspan(1)) total = g.make(op, total, operand);
  return total;
}

template <Op op>
int reversed(Graph& g, Operands x) {
  return g.make(op, x[1], x[0]);
}

template <bool greatest>
int extreme(Graph& g, Operands x) {
  int best = x[0];
  for (const int next : x.subspan(1)) {
    best = g.choose(greatest ? g.make(Op::less, best, next) : g.make(Op::less, next, best), next,
                    best);
  }
  return best;
}

int truth(Graph& g, int value) { return g.negation(g.negation(value)); }
int all(Graph& g, Operands x) { return truth(g, folded<Op::strong_multiply>(g, x)); }

int any(Graph& g, Operands x) {
  int none = g.constant(1);
  for (const int operand : x) none = g.make(Op::strong_multiply, none, g.negation(operand));
  return g.negation(none);
}

int conditional(Graph& g, Operands x) { return g.choose(truth(g, x[0]), x[1], x[2]); }

int positive_part(Graph& g, int value) {
  return g.make(Op::strong_multiply, g.make(Op::less, g.constant(0), value), value);
}

int ceiling(Graph& g, int value) {
  return g.make(Op::negate, g.make(Op::floor, g.make(Op::negate, value)));
}

int truncated(Graph& g, int value) {
  return g.choose(g.make(Op::less, value, g.constant(0)), ceiling(g, value),
                  g.make(Op::floor, value));
}

int quotient(Graph& g, Operands x) { return truncated(g, g.make(Op::divide, x[0], x[1])); }

// To x[1] decimal places.
template <bool nearest>
int rounded(Graph& g, Operands x) {
  const int unit = g.make(Op::power, g.constant(10), x[1]);
  const int scaled = g.make(Op::multiply, x[0], unit);
  const int whole =
      nearest ? g.make(Op::floor, g.make(Op::add, scaled, g.constant(0.5))) : truncated(g, scaled);
  return g.make(Op::divide, whole, unit);
}

// Slopes with the breakpoints between them, and then the argument. It is zero at zero.
int piecewise_linear(Graph& g, Operands x) {
  int total = g.make(Op::multiply, x[0], x.back());
  for (std::size_t k = 1; k + 2 < x.size(); k += 2) {
    const int beyond = g.make(Op::subtract, positive_part(g, g.make(Op::subtract, x.back(), x[k])),
                              positive_part(g, g.make(Op::negate, x[k])));
    total = g.make(Op::add, total,
                   g.make(Op::multiply, g.make(Op::subtract, x[k + 1], x[k - 1]), beyond));
  }
  return total;
}

// clang-format off
constexpr Operator operators[] = {
  {0, 2, folded<Op::add>},       {1, 2, folded<Op::subtract>},   {2, 2, folded<Op::multiply>},
  {3, 2, folded<Op::divide>},    {5, 2, folded<Op::power>},      {48, 2, folded<Op::atan2>},
  {13, 1, unary<Op::floor>},     {15, 1, unary<Op::abs>},        {16, 1, unary<Op::negate>},
  {37, 1, unary<Op::tanh>},      {38, 1, unary<Op::tan>},        {39, 1, unary<Op::sqrt>},
  {40, 1, unary<Op::sinh>},      {41, 1, unary<Op::sin>},        {43, 1, unary<Op::log>},
  {44, 1, unary<Op::exp>},       {45, 1, unary<Op::cosh>},       {46, 1, unary<Op::cos>},
  {47, 1, unary<Op::atanh>},     {49, 1, unary<Op::atan>},       {50, 1, unary<Op::asinh>},
  {51, 1, unary<Op::asin>},      {52, 1, unary<Op::acosh>},      {53, 1, unary<Op::acos>},
  {22, 2, folded<Op::less>},     {23, 2, folded<Op::less_equal>}, {24, 2, folded<Op::equal>},
  {28, 2, reversed<Op::less_equal>}, {29, 2, reversed<Op::less>},
  {20, 2, any}, {21, 2, all}, {35, 3, conditional}, {72, 3, conditional},
  {55, 2, quotient}, {57, 2, rounded<true>}, {58, 2, rounded<false>},
  {11, Operator::listed, extreme<false>},  {12, Operator::listed, extreme<true>},
  {54, Operator::listed, folded<Op::add>}, {70, Operator::listed, all}, {71, Operator::listed, any},
  {64, Operator::piecewise, piecewise_linear},
  {4, 2, [](Graph& g, Operands x) { return g.make(Op::subtract, x[0], g.make(Op::multiply, x[1], quotient(g, x))); }},
  {6, 2, [](Graph& g, Operands x) { return positive_part(g, g.make(Op::subtract, x[0], x[1])); }},
  {14, 1, [](Graph& g, Operands x) { return ceiling(g, x[0]); }},
  {30, 2, [](Graph& g, Operands x) { return g.negation(g.make(Op::equal, x[0], x[1])); }},
  {34, 1, [](Graph& g, Operands x) { return g.negation(x[0]); }},
  {42, 1, [](Graph& g, Operands x) { return g.make(Op::divide, g.make(Op::log, x[0]), g.constant(std::numbers::ln10)); }},
  {73, 2, [](Graph& g, Operands x) { return g.make(Op::equal, g.negation(x[0]), g.negation(x[1])); }},
};
// clang-format on

// An operator that waits for its operands, which lie from `first` to `end` on the stack.
struct Pending {
  const Operator* op;
  std::size_t first, end;
};

Pending read_operator(Stream& stream, std::size_t first) {
  constexpr int most = std::numeric_limits<int>::max() / 2;
  const int code = stream.integer(0, most, "an operator's code");
  const Operator* op = std::ranges::find(operators, code, &Operator::code);
  if (op == std::end(operators)) {
    stream.fail(
        "Saddle has no operator o{}: it takes no counting, symbolic or all-different expression",
        code);
  }
  if (op->operands > 0) return {op, first, first + op->operands};
  stream.require_record();
  const std::size_t count = stream.integer(1, most, "the number of operands");
  return {op, first, first + (op->operands == Operator::piecewise ? 2 * count : count)};
}

}  // namespace

int read_reference(Stream& stream, std::span<const int> defined) {
  const int index = stream.integer(0, std::ssize(defined) - 1, "the variable's index");
  if (defined[index] < 0)
    stream.fail("the common expression v{} is used before it is defined", index);
  return defined[index];
}

int read_expression(Stream& stream, Graph& graph, std::span<const int> defined) {
  std::vector<Pending> pending;
  std::vector<int> stack;
  do {
    stream.require_record();
    const char kind = stream.letter();
    if (kind == 'o') {
      pending.push_back(read_operator(stream, stack.size()));
    } else if (kind == 'v') {
      stack.push_back(read_reference(stream, defined));
    } else if (kind == 'n' || kind == 's' || kind == 'l') {
      stack.push_back(graph.constant(stream.number(kind)));
    } else {
      stream.fail("an expression goes on with {}, where o, v or n should be", quote({&kind, 1}));
    }
    for (; !pending.empty() && pending.back().end == stack.size(); pending.pop_back()) {
      const auto [op, first, end] = pending.back();
      stack[first] = op->build(graph, Operands(stack).subspan(first));
      stack.resize(first + 1);
    }
  } while (!pending.empty());
  return stack.front();
}

}  // namespace saddle::internal::nl
