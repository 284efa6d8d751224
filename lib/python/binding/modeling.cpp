// Expressions and models. saddle/modeling.py adds what works on arrays.
#include <pybind11/operators.h>

#include "python/binding/conversions.hpp"
#include "python/binding/parts.hpp"

namespace saddle::python {
namespace {

using E = const Expression&;

template <class Operation>
void bind_operator(py::class_<Expression>& type, const std::string& name, Operation operation) {
  type.def(("__" + name + "__").c_str(), [=](E a, E b) { return operation(a, b); },
           py::is_operator());
  type.def(("__r" + name + "__").c_str(), [=](E b, E a) { return operation(a, b); },
           py::is_operator());
}

void bind_expression(py::module_& module) {
  py::class_<Expression> type(module, "Expression", "A formula in the variables of one Model.");
  type.def(py::init<double>())
      .def(py::init([](const py::int_& whole) { return Expression(whole.cast<double>()); }))
      .def("value", &Expression::value, py::arg("x"))
      .def("__pos__", [](E a) { return a; })
      .def(
          "__le__", [](E a, E b) { return a <= b; }, py::is_operator())
      .def(
          "__ge__", [](E a, E b) { return a >= b; }, py::is_operator())
      .def(
          "__eq__", [](E a, E b) { return a == b; }, py::is_operator())
      .def("arctan2", [](E y, E x) { return atan2(y, x); });
  py::implicitly_convertible<double, Expression>();
  py::implicitly_convertible<py::int_, Expression>();
  bind_operator(type, "add", std::plus{});
  bind_operator(type, "sub", std::minus{});
  bind_operator(type, "mul", std::multiplies{});
  bind_operator(type, "truediv", std::divides{});
  bind_operator(type, "pow", [](E a, E b) { return pow(a, b); });

  // Under NumPy's names, so that its functions take expressions and arrays of them.
  // clang-format off
  constexpr std::pair<const char*, Expression (*)(E)> functions[] = {
    {"__neg__", [](E a) { return -a; }},     {"__abs__", [](E a) { return abs(a); }},
    {"sqrt", [](E a) { return sqrt(a); }},   {"exp", [](E a) { return exp(a); }},
    {"log", [](E a) { return log(a); }},     {"sin", [](E a) { return sin(a); }},
    {"cos", [](E a) { return cos(a); }},     {"tan", [](E a) { return tan(a); }},
    {"arcsin", [](E a) { return asin(a); }}, {"arccos", [](E a) { return acos(a); }},
    {"arctan", [](E a) { return atan(a); }}, {"sinh", [](E a) { return sinh(a); }},
    {"cosh", [](E a) { return cosh(a); }},   {"tanh", [](E a) { return tanh(a); }}};
  // clang-format on
  for (const auto& [name, function] : functions) type.def(name, function);
}

}  // namespace

void bind_modeling(py::module_& module) {
  py::class_<Relation> relation(module, "Relation", "lower <= body <= upper.");
  bind_expression(module);
  relation
      .def(py::init([](double lower, E body, double upper) {
             return Relation{lower, body, upper};
           }),
           py::arg("lower"), py::arg("body"), py::arg("upper"))
      .def("__bool__", [](const Relation&) -> bool {
        throw InputError(
            "a comparison of expressions is neither true nor false; for a range or an array write "
            "constrain(body, lower=..., upper=...), and for a branch use saddle.if_else");
      });
  module.def(
      "if_else",
      [](const Relation& condition, E then, E otherwise) {
        return if_else(condition, then, otherwise);
      },
      py::arg("condition"), py::arg("then"), py::arg("otherwise"));

  py::class_<Model, std::shared_ptr<Model>>(module, "ModelBase")
      .def(py::init<>())
      .def(
          "variable",
          [](Model& model, double lower, double upper, double start, const std::string& name) {
            return model.variable({lower, upper, start, name});
          },
          py::kw_only(), py::arg("lower") = -infinity, py::arg("upper") = infinity,
          py::arg("start") = 0.0, py::arg("name") = "")
      .def("_constrain", &Model::constrain)
      .def("minimize", &Model::minimize, py::arg("objective"))
      .def("maximize", &Model::maximize, py::arg("objective"))
      .def_property_readonly("variable_count", &Model::variable_count)
      .def_property_readonly("constraint_count", &Model::constraint_count)
      .def_property_readonly("start", &Model::start)
      .def_property_readonly("variable_names", [](const Model& m) { return m.names().variables; })
      .def_property_readonly("row_names", [](const Model& m) { return m.names().rows; });
}

}  // namespace saddle::python
