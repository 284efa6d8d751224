// A NonlinearProgram whose functions are Python's.
#include "python/binding/callable.hpp"

namespace saddle::python {
namespace {

Pattern to_pattern(py::handle value, std::string_view name) {
  if (value.is_none()) return {};
  std::array<std::vector<Index>, 2> lists;
  try {
    lists = value.cast<decltype(lists)>();
  } catch (const py::cast_error&) {
    refuse_value(name, value, "a pair of index lists, (rows, columns)");
  }
  const auto& [rows, columns] = lists;
  if (rows.size() != columns.size()) refuse_value(name, value, "two index lists of one length");
  Pattern pattern;
  for (std::size_t k = 0; k < rows.size(); ++k) pattern.push_back({rows[k], columns[k]});
  return pattern;
}

}  // namespace

NonlinearProgram to_nonlinear_program(py::handle problem) {
  Keywords fields(problem.attr("__dict__"), "NonlinearProgram");
  NonlinearProgram p;
  const auto take_function = [&](const char* name, auto& target) {
    if (const py::handle value = fields.take(name); !value.is_none())
      target = Callable(value, name);
  };
  fields.take("variables", p.variables);
  take_function("objective", p.objective);
  take_function("gradient", p.gradient);
  take_function("constraints", p.constraints);
  take_function("jacobian", p.jacobian);
  take_function("hessian", p.hessian);
  p.jacobian_pattern = to_pattern(fields.take("jacobian_pattern"), "jacobian_pattern");
  p.hessian_pattern = to_pattern(fields.take("hessian_pattern"), "hessian_pattern");
  fields.take("A", p.A);
  fields.take("l", p.l);
  fields.take("u", p.u);
  fields.take("lb", p.lb);
  fields.take("ub", p.ub);
  fields.choose("sense", p.sense, {"minimize", "maximize"});
  fields.finish();
  return p;
}

}  // namespace saddle::python
