// What an expression can be made of.
#pragma once

#include <cmath>

namespace saddle::internal::autodiff {

// clang-format off
enum class Op : int {
  constant, variable, parameter,                    // leaves
  add, subtract, multiply, divide, power, atan2,
  strong_multiply,                                  // zero times anything is zero, NaN included
  less, less_equal, equal,                          // 1 or 0
  negate, square, sqrt, exp, log, sin, cos, tan, asin, acos, atan,
  sinh, cosh, tanh, asinh, acosh, atanh, abs, floor,
  output,                                           // in a Tape alone
};
// clang-format on

[[nodiscard]] constexpr bool is_leaf(Op op) { return op <= Op::parameter; }
[[nodiscard]] constexpr bool is_binary(Op op) { return op >= Op::add && op <= Op::equal; }

/// Whether its derivative is zero wherever it has one.
[[nodiscard]] constexpr bool is_stepwise(Op op) {
  return (op >= Op::less && op <= Op::equal) || op == Op::floor;
}

/// A unary operation ignores b. A comparison with NaN is NaN, so that no branch hides one.
[[nodiscard, gnu::always_inline]] inline double apply(Op op, double a, double b) {
  const auto truth = [&](bool holds) { return std::isunordered(a, b) ? a + b : holds ? 1.0 : 0.0; };
  // clang-format off
  switch (op) {
    case Op::add:             return a + b;
    case Op::subtract:        return a - b;
    case Op::multiply:        return a * b;
    case Op::divide:          return a / b;
    case Op::power:           return std::pow(a, b);
    case Op::atan2:           return std::atan2(a, b);
    case Op::strong_multiply: return a == 0 || b == 0 ? 0 : a * b;
    case Op::less:            return truth(a < b);
    case Op::less_equal:      return truth(a <= b);
    case Op::equal:           return truth(a == b);
    case Op::negate:          return -a;
    case Op::square:          return a * a;
    case Op::sqrt:            return std::sqrt(a);
    case Op::exp:             return std::exp(a);
    case Op::log:             return std::log(a);
    case Op::sin:             return std::sin(a);
    case Op::cos:             return std::cos(a);
    case Op::tan:             return std::tan(a);
    case Op::asin:            return std::asin(a);
    case Op::acos:            return std::acos(a);
    case Op::atan:            return std::atan(a);
    case Op::sinh:            return std::sinh(a);
    case Op::cosh:            return std::cosh(a);
    case Op::tanh:            return std::tanh(a);
    case Op::asinh:           return std::asinh(a);
    case Op::acosh:           return std::acosh(a);
    case Op::atanh:           return std::atanh(a);
    case Op::abs:             return std::abs(a);
    case Op::floor:           return std::floor(a);
    default:                  return a;
  }
  // clang-format on
}

}  // namespace saddle::internal::autodiff
