#pragma once

#include <fmt/core.h>

#include "python/binding/conversions.hpp"

namespace saddle::python {

/// A Python function. The library copies, calls and destroys it without the GIL.
class Callable {
 public:
  Callable(py::handle function, const char* name)
      : function_(new py::object(py::reinterpret_borrow<py::object>(function)),
                  [](const py::object* held) {
                    const py::gil_scoped_acquire acquire;
                    delete held;
                  }),
        name_(name) {
    if (PyCallable_Check(function.ptr()) == 0) refuse_value(name, function, "a function");
  }

  double operator()(ConstVectorView x) const {
    const py::gil_scoped_acquire acquire;
    double value = 0;
    read((*function_)(Vector(x)), "the objective's value", value);
    return value;
  }

  void operator()(ConstVectorView x, VectorView out) const {
    const py::gil_scoped_acquire acquire;
    store((*function_)(Vector(x)), out);
  }

  void operator()(ConstVectorView v, double step, VectorView out) const {
    const py::gil_scoped_acquire acquire;
    store((*function_)(Vector(v), step), out);
  }

  void operator()(ConstVectorView x, double sigma, ConstVectorView y, VectorView out) const {
    const py::gil_scoped_acquire acquire;
    store((*function_)(Vector(x), sigma, Vector(y)), out);
  }

 private:
  void store(const py::object& returned, VectorView out) const {
    Vector values;
    read(returned, fmt::format("what {} returns", name_), values);
    if (values.size() != out.size()) {
      throw InputError(fmt::format("{} returned {} numbers, and should return {}", name_,
                                   values.size(), out.size()));
    }
    out = values;
  }

  std::shared_ptr<const py::object> function_;
  const char* name_;
};

}  // namespace saddle::python
