#pragma once

#include <csignal>
#include <exception>
#include <stop_token>

#include "python/binding/conversions.hpp"

namespace saddle::python {

/// An Iteration that Python may keep after the callback.
struct IterationCopy : Iteration {
  Point iterate;
};

/// While it lives on the main thread, Ctrl-C requests a stop, and then reaches Python as usual.
/// Python itself would notice only once the solve had ended.
class StopOnInterrupt {
 public:
  explicit StopOnInterrupt(std::stop_source& stop);
  StopOnInterrupt(const StopOnInterrupt&) = delete;
  StopOnInterrupt& operator=(const StopOnInterrupt&) = delete;
  ~StopOnInterrupt();

  /// Call with the GIL, before any is made.
  static void learn_main_thread();

 private:
  bool installed_ = false;
};

/// Runs solves without the GIL. It owns the Python callbacks, and the options only point to it, so
/// the library may copy those freely.
class Runner {
 public:
  Runner() = default;
  Runner(const Runner&) = delete;
  Runner& operator=(const Runner&) = delete;

  /// Changes the options that the keywords name, after `accept` has taken the new ones.
  void configure(Keywords keywords, const std::function<void(const Options&)>& accept = {});

  [[nodiscard]] const Options& options() const { return options_; }

  /// A stop request cannot be taken back. This replaces a spent one, and says whether it did.
  bool renew_stop();

  /// Raises what a callback or a signal handler raised meanwhile.
  template <class Work>
  auto run(Work work) {
    auto result = [&] {
      const StopOnInterrupt interrupt(stop_);
      const py::gil_scoped_release release;
      return work();
    }();
    if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    return result;
  }

 private:
  /// False if the callback returns False or raises.
  template <class Argument>
  bool call(const py::object& callback, const Argument& argument);

  std::stop_source stop_;
  Options options_{.stop = stop_.get_token()};
  py::object log_ = py::none();
  py::object on_iteration_ = py::none();
  std::exception_ptr failure_;
};

}  // namespace saddle::python
