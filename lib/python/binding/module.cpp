#include "python/binding/parts.hpp"
#include "python/binding/runner.hpp"
#include "saddle/version.hpp"

PYBIND11_MODULE(_core, module) {
  namespace py = pybind11;
  module.attr("__version__") = saddle::version();
  saddle::python::StopOnInterrupt::learn_main_thread();

  const auto& error = py::register_exception<saddle::Error>(module, "Error");
  const auto bases = [&](py::handle builtin) { return py::make_tuple(error, builtin); };
  py::register_exception<saddle::InputError>(module, "InputError", bases(PyExc_ValueError));
  py::register_exception<saddle::FileError>(module, "FileError", bases(PyExc_OSError));

  saddle::python::bind_basis(module);
  saddle::python::bind_results(module);
  saddle::python::bind_solver(module);
  saddle::python::bind_modeling(module);
  saddle::python::bind_files(module);
  saddle::python::bind_diagnosis(module);
  saddle::python::bind_models(module);
  saddle::python::bind_functions(module);
  saddle::python::bind_structure(module);
}
