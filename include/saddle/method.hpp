#pragma once

#include <string_view>

namespace saddle {

/// A method takes every problem that it can solve; otherwise the error names those that can.
enum class Method {
  automatic,
  interior_point,
  admm,
  newton,
  augmented_lagrangian,
  uzawa,
  lbfgs,
  bfgs,
  dfp,
  conjugate_gradient,
  gradient_descent,
  proximal_gradient,
  stochastic_gradient,
  coordinate_descent,
  pdhg,     ///< for LPs and QPs too large to factor
  simplex,  ///< for LPs; its answer is a vertex, with a basis
};

/// Lower case with hyphens, as on the command line: "interior-point".
[[nodiscard]] std::string_view to_string(Method method);

/// The inverse of `to_string`. An unknown name throws InputError, which lists the known ones.
[[nodiscard]] Method parse_method(std::string_view name);

}  // namespace saddle
