#pragma once

#include "python/binding/conversions.hpp"
#include "saddle/separable.hpp"

namespace saddle::python {

using SeparableProblem = std::variant<SplitProblem, ConsensusProblem, SharingProblem>;

/// None is the zero function.
void read_function(py::handle value, std::string_view name, Function& function);

/// From the dataclasses of saddle.separable; nothing for any other object.
[[nodiscard]] std::optional<SeparableProblem> to_separable(py::handle problem);

/// As `with_problem`, for an `act` that takes separable problems too.
template <class Act>
auto with_any_problem(py::handle problem, const Act& act) {
  if (is_plain_quadratic_program(problem)) return std::visit(act, to_program(problem));
  const std::optional<SeparableProblem> separable = to_separable(problem);
  return separable ? std::visit(act, *separable) : with_problem(problem, act);
}

}  // namespace saddle::python
