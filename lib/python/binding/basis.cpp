// A basis is two lists of words, as in a solution file.
#include "core/names.hpp"
#include "python/binding/conversions.hpp"
#include "python/binding/parts.hpp"
#include "saddle/io.hpp"

namespace saddle::python {
namespace {

using Words = std::vector<std::string>;

std::vector<BasisStatus> to_statuses(const Words& words) {
  std::vector<BasisStatus> statuses;
  for (const std::string& word : words) {
    const auto& names = internal::basis_status_names;
    const auto* found = std::ranges::find(names, word);
    if (found == names.end()) {
      refuse_value("an entry of a basis", py::str(word), "basic, lower, upper or zero");
    }
    statuses.push_back(static_cast<BasisStatus>(found - names.begin()));
  }
  return statuses;
}

auto words_of(std::vector<BasisStatus> Basis::*part) {
  return [part](const Basis& basis) {
    std::vector<std::string_view> words;
    for (const BasisStatus status : basis.*part) words.push_back(to_string(status));
    return words;
  };
}

QuadraticProgram to_linear_program(py::handle problem) {
  Program program = to_program(problem);
  auto* lp = std::get_if<QuadraticProgram>(&program);
  if (lp == nullptr) refuse_value("the problem of a basis", problem, "a QuadraticProgram");
  return std::move(*lp);
}

}  // namespace

void read(py::handle value, std::string_view name, Basis& basis) {
  if (!value.is_none() && !py::isinstance<Basis>(value)) refuse_value(name, value, "a Basis");
  basis = value.is_none() ? Basis{} : value.cast<Basis>();
}

void bind_basis(py::module_& module) {
  py::class_<Basis>(module, "Basis", "Where each variable and each row stands at a vertex.")
      .def(py::init([](const Words& columns, const Words& rows) {
             return Basis{to_statuses(columns), to_statuses(rows)};
           }),
           py::arg("columns"), py::arg("rows"))
      .def_property_readonly("columns", words_of(&Basis::columns))
      .def_property_readonly("rows", words_of(&Basis::rows))
      .def(
          "__eq__", [](const Basis& a, const Basis& b) { return a == b; }, py::is_operator());

  module.def(
      "read_basis",
      [](const std::filesystem::path& path, const py::object& problem) {
        return read_basis(path, to_linear_program(problem));
      },
      py::arg("path"), py::arg("problem"), "Reads an MPS basis file.");
  module.def(
      "write_basis",
      [](const std::filesystem::path& path, const py::object& problem, const Basis& basis) {
        write_basis(path, to_linear_program(problem), basis);
      },
      py::arg("path"), py::arg("problem"), py::arg("basis"), "Writes an MPS basis file.");
}

}  // namespace saddle::python
