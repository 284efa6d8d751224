// Explanations, and the inspector.
#include "python/binding/parts.hpp"
#include "python/binding/runner.hpp"
#include "saddle/explain.hpp"
#include "saddle/inspect.hpp"

namespace saddle::python {
namespace {

template <class Class>
void add_kind_and_side(Class& type) {
  using Owner = typename Class::type;
  static constexpr std::array kinds = {"row", "variable", "cone", "quadratic"};
  static constexpr std::array sides = {"lower", "upper", "both"};
  type.def_property_readonly("kind", [](const Owner& o) { return kinds[static_cast<int>(o.kind)]; })
      .def_property_readonly("side", [](const Owner& o) { return sides[static_cast<int>(o.side)]; })
      .def_readonly("index", &Owner::index);
}

Explanation explain_problem(const py::object& problem, const py::kwargs& options) {
  Runner runner;
  runner.configure({options, "explain"});
  return with_problem(
      problem, [&]<class Problem>(const Problem& p) requires(
                   !std::is_same_v<Problem, NonlinearProgram>) {
        return runner.run([&] { return explain(p, runner.options()); });
      });
}

Inspection inspect_point(const py::object& problem, const py::object& given,
                         const py::kwargs& settings) {
  Point point;
  read(given, "point", point);
  Keywords keywords(settings, "inspect");
  InspectOptions options;
  keywords.take("tol", options.abs_tol);
  options.rel_tol = options.abs_tol;
  keywords.take("abs_tol", options.abs_tol);
  keywords.take("rel_tol", options.rel_tol);
  keywords.take("time_limit", options.time_limit);
  keywords.take("threads", options.threads);
  keywords.finish();
  return with_problem(
      problem, [&]<class Problem>(const Problem& p) requires(!std::is_same_v<Problem, Model>) {
        const py::gil_scoped_release release;
        return inspect(p, point, options);
      });
}

void bind_explanation(py::module_& module) {
  using E = Explanation;
  py::class_<E> explanation(module, "Explanation");
  py::class_<E::Constraint> constraint(explanation, "Constraint");
  add_kind_and_side(constraint);
  constraint.def_readonly("bound", &E::Constraint::bound)
      .def_readonly("name", &E::Constraint::name)
      .def("__repr__", [](const E::Constraint& c) { return to_string(c); });
  py::class_<E::CostRange>(explanation, "CostRange")
      .def_readonly("variable", &E::CostRange::variable)
      .def_readonly("cost", &E::CostRange::cost)
      .def_readonly("lowest", &E::CostRange::lowest)
      .def_readonly("highest", &E::CostRange::highest)
      .def_readonly("name", &E::CostRange::name);
  py::class_<E::BoundRange>(explanation, "BoundRange")
      .def_readonly("constraint", &E::BoundRange::constraint)
      .def_readonly("lowest", &E::BoundRange::lowest)
      .def_readonly("highest", &E::BoundRange::highest);
  py::class_<E::BoundChange>(explanation, "BoundChange")
      .def_readonly("constraint", &E::BoundChange::constraint)
      .def_readonly("new_bound", &E::BoundChange::new_bound);
  py::class_<E::Runaway>(explanation, "Runaway")
      .def_readonly("variable", &E::Runaway::variable)
      .def_readonly("rate", &E::Runaway::rate)
      .def_readonly("name", &E::Runaway::name);
  py::class_<E::Binding>(explanation, "Binding")
      .def_readonly("constraint", &E::Binding::constraint)
      .def_readonly("shadow_price", &E::Binding::shadow_price);
  py::class_<E::Range>(explanation, "Range")
      .def_readonly("part", &E::Range::part)
      .def_readonly("smallest", &E::Range::smallest)
      .def_readonly("largest", &E::Range::largest);
  explanation.def_readonly("result", &E::result)
      .def_readonly("conflict", &E::conflict)
      .def_readonly("irreducible", &E::irreducible)
      .def_readonly("repair", &E::repair)
      .def_readonly("runaways", &E::runaways)
      .def_readonly("binding", &E::binding)
      .def_readonly("cost_ranges", &E::cost_ranges)
      .def_readonly("bound_ranges", &E::bound_ranges)
      .def_readonly("ranges", &E::ranges)
      .def_readonly("warnings", &E::warnings);
  module.def("explain", &explain_problem, py::arg("problem"),
             "Solves a problem, and says why it is infeasible or unbounded, or what binds.");
}

void bind_inspection(py::module_& module) {
  using I = Inspection;
  py::class_<ActiveConstraint> active(module, "ActiveConstraint");
  add_kind_and_side(active);
  active.def_readonly("multiplier", &ActiveConstraint::multiplier);
  py::class_<I, Point>(module, "Inspection")
      .def_property_readonly("kind", named(&I::kind))
      .def_readonly("message", &I::message)
      .def_readonly("objective", &I::objective)
      .def_readonly("residuals", &I::residuals)
      .def_readonly("multipliers_estimated", &I::multipliers_estimated)
      .def_property_readonly("feasible", named(&I::feasible))
      .def_property_readonly("kkt", named(&I::kkt))
      .def_readonly("active", &I::active)
      .def_readonly("complementarity", &I::complementarity)
      .def_property_readonly("strict_complementarity", named(&I::strict_complementarity))
      .def_readonly("dual_value", &I::dual_value)
      .def_readonly("duality_gap", &I::duality_gap)
      .def_property_readonly("licq", named(&I::licq))
      .def_property_readonly("slater", named(&I::slater))
      .def_property_readonly("second_order_necessary", named(&I::second_order_necessary))
      .def_property_readonly("second_order_sufficient", named(&I::second_order_sufficient))
      .def_property_readonly("direction", [](I& found) -> Vector& { return found.direction; });
  module.def("inspect", &inspect_point, py::arg("problem"), py::arg("point"),
             "Says what a point is, whoever computed it. Omitted multipliers are estimated.");
}

}  // namespace

void bind_diagnosis(py::module_& module) {
  bind_explanation(module);
  bind_inspection(module);
}

}  // namespace saddle::python
