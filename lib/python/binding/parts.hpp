// The parts of the module saddle._core. saddle/_core.pyi gives their types.
#pragma once

#include <pybind11/pybind11.h>

namespace saddle::python {

void bind_basis(pybind11::module_& module);
void bind_results(pybind11::module_& module);
void bind_solver(pybind11::module_& module);
void bind_modeling(pybind11::module_& module);
void bind_files(pybind11::module_& module);
void bind_diagnosis(pybind11::module_& module);
void bind_models(pybind11::module_& module);
void bind_functions(pybind11::module_& module);
void bind_structure(pybind11::module_& module);

}  // namespace saddle::python
