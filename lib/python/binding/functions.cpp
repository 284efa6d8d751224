// Block functions. saddle/functions.py gives the built-in ones their signatures.
#include "saddle/functions.hpp"

#include <map>

#include "python/binding/callable.hpp"
#include "python/binding/parts.hpp"
#include "python/binding/separable.hpp"

namespace saddle::python {
namespace {

/// An argument of a built-in function, which becomes whatever that takes.
class Argument {
 public:
  Argument(py::object value, std::string name) : value_(std::move(value)), name_(std::move(name)) {}

  [[nodiscard]] bool is_vector() const { return py::hasattr(value_, "__len__"); }
  [[nodiscard]] double number_or(double absent) const {
    return value_.is_none() ? absent : as<double>();
  }
  [[nodiscard]] py::handle handle() const { return value_; }

  template <class T>
  [[nodiscard]] T as() const {
    T target{};
    if constexpr (std::is_same_v<T, Function>) {
      read_function(value_, name_, target);
    } else if constexpr (std::is_same_v<T, QuadraticProgram>) {
      target = to_quadratic_program(value_);
    } else if constexpr (std::is_same_v<T, Method>) {
      Options options;
      set_option(options, "method", as<std::string>());
      target = options.method;
    } else if constexpr (std::is_same_v<T, functions::LinearSolver>) {
      const py::dict named(py::arg("solver") = value_);
      Keywords(named, name_)
          .choose("solver", target, {"automatic", "factorization", "conjugate-gradient"});
    } else {
      read(value_, name_, target);
    }
    return target;
  }

 private:
  py::object value_;
  std::string name_;
};

using Arguments = std::vector<Argument>;
using Maker = std::function<Function(const Arguments&)>;

template <class... Parameters>
Maker calling(Function (*make)(Parameters...)) {
  return [make](const Arguments& arguments) {
    return [&]<std::size_t... k>(std::index_sequence<k...>) {
      return make(arguments.at(k).template as<std::decay_t<Parameters>>()...);
    }(std::index_sequence_for<Parameters...>{});
  };
}

/// For a function that takes either numbers or vectors.
Maker either(Maker of_numbers, Maker of_vectors) {
  return [of_numbers = std::move(of_numbers),
          of_vectors = std::move(of_vectors)](const Arguments& arguments) {
    return (std::ranges::any_of(arguments, &Argument::is_vector) ? of_vectors
                                                                 : of_numbers)(arguments);
  };
}

Function builtin_function(const std::string& name, const py::args& given) {
  using namespace functions;
  using Numbers = const Vector&;
  const auto interval = [](const Arguments& a) {
    return box(a.at(0).number_or(-infinity), a.at(1).number_or(infinity));
  };
  const auto own_set = [](const Arguments& a) {
    return indicator(Callable(a.at(0).handle(), "project"));
  };
  static const std::map<std::string, Maker> makers{
      {"l1", either(calling<double>(l1), calling<Numbers>(l1))},
      {"l2", calling(l2)},
      {"squared_l2", calling(squared_l2)},
      {"linf", calling(linf)},
      {"elastic_net",
       either(calling<double, double>(elastic_net), calling<Numbers, Numbers>(elastic_net))},
      {"group_lasso", calling(group_lasso)},
      {"total_variation", calling(total_variation)},
      {"nuclear_norm", calling(nuclear_norm)},
      {"huber", calling(huber)},
      {"hinge", calling(hinge)},
      {"logistic", calling(logistic)},
      {"negative_entropy", calling(negative_entropy)},
      {"log_barrier", calling(log_barrier)},
      {"box", either(interval, calling<Numbers, Numbers>(box))},
      {"equal_to", calling(equal_to)},
      {"ball", calling(ball)},
      {"simplex", calling(simplex)},
      {"half_space", calling(half_space)},
      {"affine_set", calling(affine_set)},
      {"indicator", own_set},
      {"least_squares", calling(least_squares)},
      {"quadratic", calling(quadratic)},
      {"linear", calling(linear)},
      {"quadratic_program", calling(quadratic_program)},
      {"conjugate", calling(conjugate)},
      {"scaled", calling(scaled)},
      {"translated", calling(translated)},
      {"plus_quadratic", calling(plus_quadratic)}};
  Arguments arguments;
  for (std::size_t k = 0; k < given.size(); ++k) {
    arguments.emplace_back(given[k], fmt::format("argument {} of {}", k + 1, name));
  }
  return makers.at(name)(arguments);
}

ProxCheck check_function(const Function& function, Index size, const py::kwargs& settings) {
  Keywords keywords(settings, "check_prox");
  ProxCheckOptions options;
  keywords.take("trials", options.trials);
  keywords.take("scale", options.scale);
  keywords.take("tolerance", options.tolerance);
  keywords.take("seed", options.seed);
  keywords.finish();
  return check_prox(function, size, options);
}

}  // namespace

void bind_functions(py::module_& module) {
  py::class_<Function>(module, "Function",
                       "A closed convex function f. prox(v, step) returns the minimizer of f(x) + "
                       "|x - v|^2 / (2 step), and value(x) returns f(x).")
      .def(py::init([](const py::object& prox, const py::object& value) {
             return Function(Callable(prox, "prox"), Callable(value, "value"));
           }),
           py::arg("prox"), py::arg("value"))
      .def(
          "prox",
          [](Function& f, const py::object& v, double step) {
            return f.prox(Argument(v, "v").as<Vector>(), step);
          },
          py::arg("v"), py::arg("step") = 1.0)
      .def(
          "value",
          [](const Function& f, const py::object& x) {
            return f.value(Argument(x, "x").as<Vector>());
          },
          py::arg("x"));

  py::class_<ProxCheck>(module, "ProxCheck")
      .def_readonly("passed", &ProxCheck::passed)
      .def_readonly("message", &ProxCheck::message)
      .def_readonly("v", &ProxCheck::v)
      .def_readonly("step", &ProxCheck::step);

  module.def("builtin_function", &builtin_function, py::arg("name"));
  module.def("check_prox", &check_function, py::arg("function"), py::arg("size"),
             "Tests at random points that prox is the proximal operator of a convex value.");
}

}  // namespace saddle::python
