// A NonlinearProgram whose functions are Python's.
#include <fmt/core.h>

#include "python/binding/conversions.hpp"

namespace saddle::python {
namespace {

/// The library copies, calls and destroys it without the GIL.
class Callable {
 public:
  Callable(py::handle function, const char* name)
      : function_(new py::object(py::reinterpret_borrow<py::object>(function)),
                  [](const py::object* held) {
                    const py::gil_scoped_acquire acquire;
                    delete held;
                  }),
        name_(name) {
    if (PyCallable_Check(function.ptr()) == 0) refuse_value(name, function, "a function");
  }

  double operator()(ConstVectorView x) const {
    const py::gil_scoped_acquire acquire;
    double value = 0;
    read((*function_)(Vector(x)), "the objective's value", value);
    return value;
  }

  void operator()(ConstVectorView x, VectorView out) const {
    const py::gil_scoped_acquire acquire;
    store((*function_)(Vector(x)), out);
  }

  void operator()(ConstVectorView x, double sigma, ConstVectorView y, VectorView out) const {
    const py::gil_scoped_acquire acquire;
    store((*function_)(Vector(x), sigma, Vector(y)), out);
  }

 private:
  void store(const py::object& returned, VectorView out) const {
    Vector values;
    read(returned, fmt::format("what {} returns", name_), values);
    if (values.size() != out.size()) {
      throw InputError(fmt::format("{} returned {} numbers, and should return {}", name_,
                                   values.size(), out.size()));
    }
    out = values;
  }

  std::shared_ptr<const py::object> function_;
  const char* name_;
};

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
