#include "python/binding/conversions.hpp"
#include "python/binding/parts.hpp"
#include "saddle/io.hpp"

namespace saddle::python {
namespace {

using Path = std::filesystem::path;

void take_format(Keywords& keywords, FileFormat& format) {
  keywords.choose("format", format, {"automatic", "mps", "lp", "cbf", "sdpa", "nl", "smps"});
}

/// The problem is converted once, so that changes to it last.
struct PythonFile {
  ProblemFile file;
  py::object problem;
};

PythonFile read_file(const Path& path, const py::kwargs& settings) {
  Keywords keywords(settings, "read_problem");
  ReadOptions options{.models = true};
  take_format(keywords, options.format);
  keywords.take("relax", options.relax);
  keywords.take("compact_constraints", options.compact_constraints);
  keywords.take("scenarios", options.scenarios);
  keywords.take("seed", options.seed);
  keywords.finish();
  PythonFile result;
  {
    const py::gil_scoped_release release;
    result.file = read_problem(path, options);
  }
  result.problem = result.file.model ? py::cast(std::const_pointer_cast<Model>(result.file.model))
                                     : from_program(result.file.problem);
  return result;
}

void write_file(const Path& path, const py::object& problem, const py::kwargs& settings) {
  Keywords keywords(settings, "write_problem");
  FileFormat format = FileFormat::automatic;
  take_format(keywords, format);
  keywords.finish();
  const Program program = to_program(problem);
  const py::gil_scoped_release release;
  std::visit([&](const auto& p) { write_problem(path, p, format); }, program);
}

}  // namespace

void bind_files(py::module_& module) {
  py::class_<Stages>(module, "Stages")
      .def_readonly("count", &Stages::count)
      .def_readonly("scenarios", &Stages::scenarios)
      .def_readonly("first_stage_variables", &Stages::first_stage_variables);

  py::class_<PythonFile>(module, "ProblemFile")
      .def_readonly("problem", &PythonFile::problem)
      .def_property_readonly("format", [](const PythonFile& f) { return to_string(f.file.format); })
      .def_property_readonly("stages", [](const PythonFile& f) { return f.file.stages; })
      .def_property_readonly(
          "decomposition",
          [](const PythonFile& f) { return from_decomposition(f.file.decomposition); })
      .def_property_readonly("warnings", [](const PythonFile& f) { return f.file.warnings; });

  module.def("read_problem", &read_file, py::arg("path"),
             "Reads an MPS, QPS, LP, CBF, SDPA, SMPS or .nl file, which may be gzipped.");
  module.def("write_problem", &write_file, py::arg("path"), py::arg("problem"),
             "Writes a problem, by default in the format that the extension names.");
  module.def(
      "write_solution",
      [](const Path& path, const PythonFile& f, const Result& result) {
        write_solution(path, f.file, result);
      },
      py::arg("path"), py::arg("file"), py::arg("result"),
      "Writes a result as JSON, in the terms of the file that the problem came from.");
}

}  // namespace saddle::python
