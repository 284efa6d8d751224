#include "saddle/structure.hpp"

#include "python/binding/conversions.hpp"
#include "python/binding/parts.hpp"

namespace saddle::python {
namespace {

Structure structure_of(const py::object& problem, const py::kwargs& labels) {
  const py::dict named(py::arg("decomposition") = labels);
  Keywords keywords(named, "find_structure");
  Options options;
  take_options(keywords, options);
  const QuadraticProgram program = to_quadratic_program(problem);
  const py::gil_scoped_release release;
  return find_structure(program, options.decomposition);
}

}  // namespace

QuadraticProgram to_quadratic_program(py::handle problem) {
  const Program program = to_program(problem);
  if (program.index() != 0)
    refuse_value("the problem", problem, "a QuadraticProgram without cones");
  return std::get<QuadraticProgram>(program);
}

py::dict from_decomposition(const DecompositionOptions& labels) {
  return py::dict(py::arg("variable_blocks") = labels.variable_blocks,
                  py::arg("row_blocks") = labels.row_blocks);
}

void bind_structure(py::module_& module) {
  py::class_<Structure>(module, "Structure")
      .def_readonly("variable_blocks", &Structure::variable_blocks)
      .def_readonly("row_blocks", &Structure::row_blocks)
      .def_readonly("blocks", &Structure::blocks)
      .def_readonly("linking_variables", &Structure::linking_variables)
      .def_readonly("linking_rows", &Structure::linking_rows)
      .def_readonly("useful", &Structure::useful);

  module.def("find_structure", &structure_of, py::arg("problem"),
             "The blocks of an LP or QP, from the labels that are given or from its graph.");
  module.def(
      "read_decomposition",
      [](const std::filesystem::path& path, const py::object& problem) {
        return from_decomposition(read_decomposition(path, to_quadratic_program(problem)));
      },
      py::arg("path"), py::arg("problem"), "The blocks of the rows that a .dec file names.");
  module.def(
      "write_picture",
      [](const std::filesystem::path& path, const py::object& problem, const Structure& structure) {
        write_picture(path, to_quadratic_program(problem), structure);
      },
      py::arg("path"), py::arg("problem"), py::arg("structure"),
      "Draws A in the order of its blocks, as a PNG file.");
}

}  // namespace saddle::python
