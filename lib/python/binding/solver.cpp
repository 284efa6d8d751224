#include "python/binding/parts.hpp"
#include "python/binding/runner.hpp"
#include "python/binding/separable.hpp"
#include "solver/option_table.hpp"

namespace saddle::python {
namespace {

Result solve_once(const py::object& problem, const py::kwargs& options) {
  Runner runner;
  runner.configure({options, "solve"});
  return with_any_problem(problem, [&](const auto& p) {
    return runner.run([&] { return saddle::solve(p, runner.options()); });
  });
}

/// Marks a Solver as in use, so that a second thread or a callback gets an error and not a race.
/// The GIL guards the flag.
class InUse {
 public:
  explicit InUse(bool& flag) : flag_(flag) {
    if (flag_) throw Error("this Solver is busy; give each thread a Solver of its own");
    flag_ = true;
  }
  InUse(const InUse&) = delete;
  InUse& operator=(const InUse&) = delete;
  ~InUse() { flag_ = false; }

 private:
  bool& flag_;
};

class PythonSolver {
 public:
  PythonSolver(const py::object& problem, const py::kwargs& options) {
    runner_.configure({options, "Solver"});
    if (py::isinstance<Model>(problem) && !options.contains("start")) {
      runner_.configure(
          {py::dict(py::arg("start") = py::dict(py::arg("x") = problem.attr("start"))), "Solver"});
    }
    with_any_problem(
        problem, [&]<class Problem>(const Problem& p) requires(!std::is_same_v<Problem, Model>) {
          const py::gil_scoped_release release;
          solver_.emplace(p, runner_.options());
        });
  }

  Result solve(const py::object& start) {
    const InUse in_use(busy_);
    if (runner_.renew_stop()) solver_->set_options(runner_.options());
    if (start.is_none()) return runner_.run([&] { return solver_->solve(); });
    Point point;
    read(start, "start", point);
    return runner_.run([&] { return solver_->solve(point); });
  }

  void update(const py::kwargs& parts) {
    const InUse in_use(busy_);
    const Update update = to_update(parts);
    const py::gil_scoped_release release;
    solver_->update(update);
  }

  void set_options(const py::kwargs& options) {
    const InUse in_use(busy_);
    runner_.configure({options, "Solver"}, [&](const Options& o) { solver_->set_options(o); });
  }

 private:
  Runner runner_;
  std::optional<Solver> solver_;
  bool busy_ = false;
};

}  // namespace

void bind_solver(py::module_& module) {
  module.def("solve", &solve_once, py::arg("problem"),
             "Solves a problem once. Malformed input raises InputError; any other ending is a "
             "status.");

  py::class_<PythonSolver>(module, "Solver",
                           "Solves a problem again and again, keeping its analysis, its factor and "
                           "its last answer.")
      .def(py::init<const py::object&, const py::kwargs&>(), py::arg("problem"))
      .def("solve", &PythonSolver::solve, py::arg("start") = py::none(),
           "Starts from the given point, or else from the last answer.")
      .def("update", &PythonSolver::update,
           "Replaces the named vectors and matrices. A refused update changes nothing.")
      .def("set_options", &PythonSolver::set_options, "Changes the named options.");

  module.def("option_names", [] {
    py::list names;
    for (const internal::NamedOption& option : internal::option_table()) names.append(option.name);
    return names;
  });

  module.def("pack_symmetric", &pack_symmetric, py::arg("matrix"),
             "The upper triangle by columns, off-diagonals times sqrt(2).");
  module.def(
      "unpack_symmetric", [](const Vector& packed) { return unpack_symmetric(packed); },
      py::arg("packed"), "The inverse of pack_symmetric.");
}

}  // namespace saddle::python
