#include "python/binding/conversions.hpp"

#include <fmt/format.h>
#include <pybind11/gil_safe_call_once.h>

#include <algorithm>

namespace saddle::python {
namespace {

py::object python_name(const char* name) { return name_in("saddle.problems", name); }

// Looking these up, or making them, each time would take as long as a small solve. They are never
// released, since the interpreter ends first.
struct CommonObjects {
  static py::handle word(const char* text) { return PyUnicode_InternFromString(text); }

  py::handle quadratic_program = python_name("QuadraticProgram").release();
  py::handle fields = word("__dict__"), format = word("_format"), shape = word("_shape"),
             csc = word("csc");
  py::handle starts = word("indptr"), rows = word("indices"), values = word("data");
};

const CommonObjects& common() {
  PYBIND11_CONSTINIT static py::gil_safe_call_once_and_store<CommonObjects> objects;
  return objects.call_once_and_store_result([] { return CommonObjects(); }).get_stored();
}

Keywords fields_of(py::handle object, const char* type) {
  if (!py::isinstance(object, python_name(type))) {
    refuse_value("the argument", object, fmt::format("a saddle.{}", type));
  }
  return {object.attr("__dict__"), type};
}

// Null if NumPy cannot convert it without loss. It is not asked about an array that needs no
// change.
template <class T>
auto as_array(py::handle value) {
  using Array = py::array_t<T, py::array::c_style>;
  return Array::check_(value) ? py::reinterpret_borrow<Array>(value) : Array::ensure(value);
}

std::string_view text_of(py::handle word) {
  Py_ssize_t size = 0;
  const char* text = PyUnicode_AsUTF8AndSize(word.ptr(), &size);
  if (text == nullptr) throw py::error_already_set();
  return {text, static_cast<std::size_t>(size)};
}

template <class T>
void take_shared_parts(Keywords& fields, T& p) {
  fields.take("P", p.P);
  fields.take("q", p.q);
  fields.take("r", p.r);
  fields.take("A", p.A);
  fields.take("l", p.l);
  fields.take("u", p.u);
  fields.take("lb", p.lb);
  fields.take("ub", p.ub);
}

template <class T>
void take_description(Keywords& fields, T& p) {
  fields.choose("sense", p.sense, {"minimize", "maximize"});
  fields.choose("P_storage", p.P_storage, {"full", "upper", "lower"});
  fields.take("name", p.names.problem);
  fields.take("variable_names", p.names.variables);
  fields.take("row_names", p.names.rows);
  fields.finish();
}

const std::initializer_list<std::string_view> cone_kinds = {
    "zero",        "nonnegative", "second_order", "rotated_second_order",
    "exponential", "power",       "semidefinite"};

Cone to_cone(py::handle object) {
  Keywords fields = fields_of(object, "Cone");
  Cone cone;
  fields.choose("kind", cone.kind, cone_kinds);
  fields.take("size", cone.size);
  fields.take("exponent", cone.exponent);
  return cone;
}

QuadraticConstraint to_constraint(py::handle object) {
  Keywords fields = fields_of(object, "QuadraticConstraint");
  QuadraticConstraint constraint;
  fields.take("P", constraint.P);
  fields.take("q", constraint.q);
  fields.take("u", constraint.u);
  fields.take("name", constraint.name);
  fields.take("variables", constraint.variables);
  return constraint;
}

/// An absent part is None.
template <class T>
py::object present(const T& part) {
  return part.rows() == 0 ? py::none() : py::cast(part);
}

template <class T>
py::dict shared_fields(const T& p) {
  using namespace py::literals;
  constexpr std::array storages = {"full", "upper", "lower"};
  return py::dict(
      "P"_a = present(p.P), "q"_a = present(p.q), "r"_a = p.r, "A"_a = present(p.A),
      "l"_a = present(p.l), "u"_a = present(p.u), "lb"_a = present(p.lb), "ub"_a = present(p.ub),
      "sense"_a = p.sense == Sense::minimize ? "minimize" : "maximize",
      "P_storage"_a = storages[static_cast<int>(p.P_storage)], "name"_a = p.names.problem,
      "variable_names"_a = p.names.variables, "row_names"_a = p.names.rows);
}

// SciPy's own checks take longer than a small solve, so a well-formed CSC matrix skips them.
bool copy_plain_csc(py::handle value, SparseMatrix& matrix) {
  const CommonObjects& names = common();
  const py::object shape = py::getattr(value, names.shape, py::none());
  if (shape.is_none() || !py::getattr(value, names.format, py::none()).equal(names.csc))
    return false;
  const auto starts = as_array<int>(value.attr(names.starts)),
             rows = as_array<int>(value.attr(names.rows));
  const auto values = as_array<double>(value.attr(names.values));
  const auto [m, n] = shape.cast<std::array<Index, 2>>();
  if (!starts || !rows || !values || m > std::numeric_limits<int>::max() || starts.size() != n + 1)
    return false;
  const int* start = starts.data();
  if (start[0] != 0 || !std::is_sorted(start, start + n + 1) ||
      start[n] > std::min(rows.size(), values.size()))
    return false;
  const int* row = rows.data();
  for (Index j = 0; j < n; ++j) {
    for (int p = start[j], previous = -1; p < start[j + 1]; previous = row[p++]) {
      if (row[p] <= previous || row[p] >= m) return false;
    }
  }
  matrix.resize(m, n);
  matrix.resizeNonZeros(start[n]);
  std::copy_n(start, n + 1, matrix.outerIndexPtr());
  std::copy_n(row, start[n], matrix.innerIndexPtr());
  std::copy_n(values.data(), start[n], matrix.valuePtr());
  return true;
}

}  // namespace

// Even for a module that is loaded, an import takes a good share of a small solve's time.
py::object name_in(const char* module, const char* name) {
  const py::handle loaded = PyDict_GetItemString(PyImport_GetModuleDict(), module);
  return loaded ? loaded.attr(name) : py::module_::import(module).attr(name);
}

void refuse_value(std::string_view name, py::handle value, std::string_view wanted) {
  const py::str shown = py::module_::import("reprlib").attr("repr")(value);
  throw InputError(fmt::format("{} must be {}, not {}", name, wanted, std::string(shown)));
}

void read(py::handle value, std::string_view name, Vector& vector) {
  if (value.is_none()) return vector.resize(0);
  const auto array = as_array<double>(value);
  if (!array || array.ndim() != 1) refuse_value(name, value, "a one-dimensional array of reals");
  vector = Eigen::Map<const Vector>(array.data(), array.size());
}

void read(py::handle value, std::string_view name, SparseMatrix& matrix) {
  if (value.is_none()) return matrix.resize(0, 0);
  if (!copy_plain_csc(value, matrix))
    matrix = python_name("_as_csc")(value, name).cast<SparseMatrix>();
}

void read(py::handle value, std::string_view name, Point& point) {
  if (py::isinstance<Point>(value)) {
    point = value.cast<const Point&>();
    return;
  }
  point = {};
  if (value.is_none()) return;
  Keywords parts(value, name);
  parts.take("x", point.x);
  parts.take("y", point.y);
  parts.take("z", point.z);
  parts.take("w", point.w);
  parts.take("v", point.v);
  parts.finish();
}

Keywords::Keywords(py::handle values, std::string_view owner) : owner_(owner) {
  if (!py::isinstance<py::dict>(values)) refuse_value(owner, values, "a dict");
  constexpr std::size_t usual_names = 32;
  known_.reserve(usual_names);
  const auto dict = py::reinterpret_borrow<py::dict>(values);
  entries_.reserve(dict.size());
  for (const auto [key, value] : dict) {
    const py::str word(key);
    entries_.push_back({word, text_of(word), py::reinterpret_borrow<py::object>(value)});
  }
}

py::handle Keywords::take(std::string_view name) {
  if (all_taken()) return {};
  known_.push_back(name);
  const auto entry = std::ranges::find(entries_, name, &Entry::name);
  if (entry == entries_.end()) return {};
  ++taken_;
  return entry->value;
}

int Keywords::find(py::handle value, const char* name,
                   std::initializer_list<std::string_view> names) {
  std::string word(text_of(py::str(value)));
  // The command line and results write hyphens where C++ has underscores; either will do.
  std::ranges::replace(word, '-', '_');
  const auto* found = std::ranges::find(names, word);
  if (found == names.end()) {
    refuse_value(name, value, fmt::format("one of {}", fmt::join(names, ", ")));
  }
  return static_cast<int>(found - names.begin());
}

void Keywords::finish() const {
  if (all_taken()) return;
  for (const Entry& entry : entries_) {
    if (std::ranges::find(known_, entry.name) == known_.end()) {
      throw InputError(
          fmt::format("{} has no '{}'; it takes {}", owner_, entry.name, fmt::join(known_, ", ")));
    }
  }
}

bool is_nonlinear_program(py::handle problem) {
  return py::isinstance(problem, python_name("NonlinearProgram"));
}

bool is_plain_quadratic_program(py::handle problem) {
  return py::type::handle_of(problem).is(common().quadratic_program);
}

Program to_program(py::handle problem) {
  const bool is_plain = is_plain_quadratic_program(problem);
  if (is_plain || !py::isinstance(problem, python_name("ConeProgram"))) {
    Keywords fields = is_plain ? Keywords(problem.attr(common().fields), "QuadraticProgram")
                               : fields_of(problem, "QuadraticProgram");
    QuadraticProgram qp;
    take_shared_parts(fields, qp);
    take_description(fields, qp);
    return qp;
  }
  Keywords fields = fields_of(problem, "ConeProgram");
  ConeProgram p;
  take_shared_parts(fields, p);
  fields.take("G", p.G);
  fields.take("h", p.h);
  for (const py::handle cone : fields.take("cones")) p.cones.push_back(to_cone(cone));
  for (const py::handle constraint : fields.take("quadratic_constraints")) {
    p.quadratic_constraints.push_back(to_constraint(constraint));
  }
  take_description(fields, p);
  return p;
}

py::object from_program(const Program& program) {
  if (const auto* qp = std::get_if<QuadraticProgram>(&program)) {
    return python_name("QuadraticProgram")(**shared_fields(*qp));
  }
  const auto& p = std::get<ConeProgram>(program);
  py::list cones;
  py::list constraints;
  const py::object make_cone = python_name("Cone");
  for (const auto& [kind, size, exponent] : p.cones) {
    cones.append(make_cone(cone_kinds.begin()[static_cast<int>(kind)], size, exponent));
  }
  for (const QuadraticConstraint& constraint : p.quadratic_constraints) {
    const auto& [P, q, u, name] = constraint;
    const std::vector<Index>& variables = constraint.variables;
    constraints.append(
        python_name("QuadraticConstraint")(present(P), present(q), u, name, variables));
  }
  const py::dict fields = shared_fields(p);
  fields["G"] = present(p.G);
  fields["h"] = present(p.h);
  fields["cones"] = cones;
  fields["quadratic_constraints"] = constraints;
  return python_name("ConeProgram")(**fields);
}

Dataset to_dataset(py::handle data) {
  Keywords fields = fields_of(data, "Dataset");
  Dataset dataset;
  fields.take("X", dataset.X);
  fields.take("labels", dataset.labels);
  fields.take("feature_names", dataset.feature_names);
  fields.take("class_names", dataset.class_names);
  fields.take("first_index", dataset.first_index);
  fields.finish();
  return dataset;
}

py::object from_dataset(const Dataset& data) {
  return python_name("Dataset")(data.X, present(data.labels), data.feature_names, data.class_names,
                                data.first_index);
}

Update to_update(const py::kwargs& parts) {
  Keywords fields(parts, "update");
  Update update;
  take_shared_parts(fields, update);
  fields.take("G", update.G);
  fields.take("h", update.h);
  fields.take("c", update.c);
  fields.finish();
  return update;
}

}  // namespace saddle::python
