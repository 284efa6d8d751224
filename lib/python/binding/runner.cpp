#include "python/binding/runner.hpp"

#include <atomic>

namespace saddle::python {
namespace {

unsigned long main_thread = 0;
std::atomic<std::stop_source*> interruptible{nullptr};
struct sigaction python_action {};

void on_interrupt(int signal) {
  // With no stop_callback registered, the request is one atomic operation, and safe here.
  if (std::stop_source* stop = interruptible) stop->request_stop();
  python_action.sa_handler(signal);
}

}  // namespace

void StopOnInterrupt::learn_main_thread() {
  main_thread =
      py::module_::import("threading").attr("main_thread")().attr("ident").cast<unsigned long>();
}

StopOnInterrupt::StopOnInterrupt(std::stop_source& stop) {
  // A solve inside a callback leaves the handler to the outer one.
  if (PyThread_get_thread_ident() != main_thread || interruptible != nullptr) return;
  sigaction(SIGINT, nullptr, &python_action);
  if ((python_action.sa_flags & SA_SIGINFO) != 0 || python_action.sa_handler == SIG_IGN ||
      python_action.sa_handler == SIG_DFL) {
    return;
  }
  interruptible = &stop;
  struct sigaction action = python_action;
  action.sa_handler = on_interrupt;
  sigaction(SIGINT, &action, nullptr);
  installed_ = true;
}

StopOnInterrupt::~StopOnInterrupt() {
  if (!installed_) return;
  sigaction(SIGINT, &python_action, nullptr);
  interruptible = nullptr;
}

template <class Argument>
bool Runner::call(const py::object& callback, const Argument& argument) {
  const py::gil_scoped_acquire acquire;
  if (failure_) return false;
  try {
    const py::object verdict = callback(argument);
    return verdict.is_none() || py::bool_(verdict);
  } catch (...) {
    failure_ = std::current_exception();
    stop_.request_stop();
    return false;
  }
}

void Runner::configure(Keywords keywords, const std::function<void(const Options&)>& accept) {
  const auto callback = [&](const char* name, const py::object& old) {
    const py::handle value = keywords.take(name);
    if (!value) return old;
    if (!value.is_none() && PyCallable_Check(value.ptr()) == 0) {
      refuse_value(name, value, "a function");
    }
    return py::reinterpret_borrow<py::object>(value);
  };
  const py::object log = callback("log", log_);
  const py::object on_iteration = callback("on_iteration", on_iteration_);
  Options options = options_;
  take_options(keywords, options);
  keywords.finish();

  options.log = nullptr;
  options.on_iteration = nullptr;
  if (!log.is_none()) options.log = [this](std::string_view line) { call(log_, line); };
  if (!on_iteration.is_none()) {
    options.on_iteration = [this](const Iteration& now) {
      return call(on_iteration_, IterationCopy{now, now.point ? *now.point : Point{}});
    };
  }
  if (accept) accept(options);
  options_ = std::move(options);
  log_ = log;
  on_iteration_ = on_iteration;
}

bool Runner::renew_stop() {
  if (!stop_.stop_requested()) return false;
  stop_ = {};
  options_.stop = stop_.get_token();
  return true;
}

}  // namespace saddle::python
