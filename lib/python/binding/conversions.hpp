// Between Python's values and Saddle's. Every refusal is an InputError that names the argument.
#pragma once

#include <pybind11/eigen.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include <optional>
#include <string>
#include <string_view>
#include <variant>

#include "saddle/cone_program.hpp"
#include "saddle/error.hpp"
#include "saddle/fit.hpp"
#include "saddle/model.hpp"
#include "saddle/options.hpp"
#include "saddle/quadratic_program.hpp"
#include "saddle/solver.hpp"

namespace saddle::python {

namespace py = pybind11;

using Program = std::variant<QuadraticProgram, ConeProgram>;

[[nodiscard]] py::object name_in(const char* module, const char* name);

[[noreturn]] void refuse_value(std::string_view name, py::handle value, std::string_view wanted);

/// None leaves a vector or a matrix empty, which makes it absent.
void read(py::handle value, std::string_view name, Vector& vector);
void read(py::handle value, std::string_view name, SparseMatrix& matrix);
void read(py::handle value, std::string_view name, Point& point);
void read(py::handle value, std::string_view name, Basis& basis);

/// Numbers, flags, strings and lists of them.
template <class T>
void read(py::handle value, std::string_view name, T& target) {
  try {
    target = value.cast<T>();
  } catch (const py::cast_error&) {
    refuse_value(name, value,
                 std::is_same_v<T, bool>                       ? "True or False"
                 : std::is_integral_v<T>                       ? "an integer"
                 : std::is_floating_point_v<T>                 ? "a number"
                 : std::is_same_v<T, std::string>              ? "a string"
                 : std::is_same_v<T, std::vector<std::string>> ? "a list of strings"
                                                               : "a list of integers");
  }
}

template <class T>
void read(py::handle value, std::string_view name, std::optional<T>& target) {
  if (value.is_none()) {
    target.reset();
  } else {
    read(value, name, target.emplace());
  }
}

/// A getter for an enumerator's name.
template <class Owner, class Enum>
auto named(Enum Owner::*field) {
  return [field](const Owner& owner) { return to_string(owner.*field); };
}

/// Hands out the entries of a dict by name, and refuses any that nobody asked for.
class Keywords {
 public:
  Keywords(py::handle values, std::string_view owner);

  /// The entry, or a null handle.
  py::handle take(std::string_view name);
  [[nodiscard]] bool all_taken() const { return taken_ == entries_.size(); }

  template <class T>
  void take(const char* name, T& target) {
    if (const py::handle value = take(name)) read(value, name, target);
  }

  /// An enumerator by its name. The names are in the order of the enumeration.
  template <class Enum>
  void choose(const char* name, Enum& target, std::initializer_list<std::string_view> names) {
    if (const py::handle value = take(name)) target = static_cast<Enum>(find(value, name, names));
  }

  void finish() const;

 private:
  static int find(py::handle value, const char* name,
                  std::initializer_list<std::string_view> names);

  struct Entry {
    py::str key;
    std::string_view name;  // the key's text
    py::object value;
  };

  std::vector<Entry> entries_;
  std::string_view owner_;
  std::vector<std::string_view> known_;
  std::size_t taken_ = 0;
};

/// From the dataclasses of saddle.problems, and back.
Program to_program(py::handle problem);
QuadraticProgram to_quadratic_program(py::handle problem);  ///< refuses cones
py::object from_program(const Program& program);
NonlinearProgram to_nonlinear_program(py::handle problem);
[[nodiscard]] bool is_nonlinear_program(py::handle problem);

/// A quick test for the usual kind, which is false for a subclass.
[[nodiscard]] bool is_plain_quadratic_program(py::handle problem);

/// Calls `act` with whichever kind of problem this is. A Model is passed if `act` takes one, and
/// else its program.
template <class Act>
auto with_problem(py::handle problem, const Act& act) {
  if (py::isinstance<Model>(problem)) {
    const auto& model = problem.cast<const Model&>();
    if constexpr (std::is_invocable_v<Act, Model>) {
      return act(model);
    } else {
      return act(model.program());
    }
  }
  if constexpr (std::is_invocable_v<Act, NonlinearProgram>) {
    if (is_nonlinear_program(problem)) return act(to_nonlinear_program(problem));
  }
  return std::visit(act, to_program(problem));
}

Dataset to_dataset(py::handle data);
py::object from_dataset(const Dataset& data);

/// As the option `decomposition` takes it.
py::dict from_decomposition(const DecompositionOptions& labels);

Update to_update(const py::kwargs& parts);

/// Takes every option but the two callbacks.
void take_options(Keywords& keywords, Options& options);

}  // namespace saddle::python
