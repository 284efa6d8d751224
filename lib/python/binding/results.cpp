#include <fmt/core.h>

#include "python/binding/parts.hpp"
#include "python/binding/runner.hpp"

namespace saddle::python {
namespace {

void bind_details(py::module_& module) {
  py::class_<Residuals>(module, "Residuals")
      .def_readonly("primal", &Residuals::primal)
      .def_readonly("dual", &Residuals::dual)
      .def_readonly("gap", &Residuals::gap);

  py::class_<FactorizationOptions>(module, "Factorization")
      .def_property_readonly("factorizer", named(&FactorizationOptions::factorizer))
      .def_property_readonly("ordering", named(&FactorizationOptions::ordering))
      .def_property_readonly("form", named(&FactorizationOptions::form));

  py::class_<Choices>(module, "Choices")
      .def_property_readonly("method", named(&Choices::method))
      .def_readonly("abs_tol", &Choices::abs_tol)
      .def_readonly("rel_tol", &Choices::rel_tol)
      .def_readonly("threads", &Choices::threads)
      .def_readonly("factorization", &Choices::factorization);

  py::class_<Statistics>(module, "Statistics")
      .def_readonly("setup_seconds", &Statistics::setup_seconds)
      .def_readonly("analysis_seconds", &Statistics::analysis_seconds)
      .def_readonly("factor_seconds", &Statistics::factor_seconds)
      .def_readonly("solve_seconds", &Statistics::solve_seconds)
      .def_readonly("verify_seconds", &Statistics::verify_seconds)
      .def_readonly("analyses", &Statistics::analyses)
      .def_readonly("factorizations", &Statistics::factorizations)
      .def_readonly("solves", &Statistics::solves)
      .def_readonly("factor_nonzeros", &Statistics::factor_nonzeros)
      .def_readonly("factor_flops", &Statistics::factor_flops);
}

}  // namespace

void bind_results(py::module_& module) {
  bind_details(module);

  // The arrays are views, which keep their owner alive.
  py::class_<Point>(module, "Point")
      .def_property_readonly("x", [](Point& point) -> Vector& { return point.x; })
      .def_property_readonly("y", [](Point& point) -> Vector& { return point.y; })
      .def_property_readonly("z", [](Point& point) -> Vector& { return point.z; })
      .def_property_readonly("w", [](Point& point) -> Vector& { return point.w; })
      .def_property_readonly("v", [](Point& point) -> Vector& { return point.v; });

  py::class_<Result, Point>(module, "Result")
      .def_property_readonly("status", named(&Result::status))
      .def_readonly("message", &Result::message)
      .def_readonly("objective", &Result::objective)
      .def_readonly("residuals", &Result::residuals)
      .def_readonly("iterations", &Result::iterations)
      .def_readonly("seconds", &Result::seconds)
      .def_readonly("choices", &Result::choices)
      .def_readonly("statistics", &Result::statistics)
      .def_property_readonly("feasible_x",
                             [](Result& result) -> Vector& { return result.feasible_x; })
      .def_property_readonly("basis",
                             [](const Result& result) {
                               return result.basis.empty() ? std::nullopt
                                                           : std::optional(result.basis);
                             })
      .def("__repr__", [](const Result& result) {
        return fmt::format("<saddle.Result: {}, objective {:.9g}, {} iterations>",
                           to_string(result.status), result.objective, result.iterations);
      });

  py::class_<IterationCopy>(module, "Iteration")
      .def_readonly("number", &Iteration::number)
      .def_readonly("seconds", &Iteration::seconds)
      .def_readonly("objective", &Iteration::objective)
      .def_readonly("residuals", &Iteration::residuals)
      .def_readonly("step", &Iteration::step)
      .def_readonly("barrier", &Iteration::barrier)
      .def_readonly("penalty", &Iteration::penalty)
      .def_readonly("shift", &Iteration::shift)
      .def_readonly("restoring", &Iteration::restoring)
      .def_readonly("point", &IterationCopy::iterate);
}

}  // namespace saddle::python
