#include "cli/common/interrupt.hpp"

#include <atomic>
#include <chrono>
#include <csignal>

namespace saddle::cli {
namespace {

using TimePoint = std::chrono::steady_clock::time_point;

// Wrappers such as timeout and mpirun pass one signal on twice; that is not a second Ctrl-C.
constexpr std::chrono::milliseconds echo_window{300};

std::stop_source interrupt_source;
std::atomic<TimePoint> first_interrupt{};

// Nothing registers a callback with the source, so a stop request is one atomic operation.
void on_interrupt(int signal) {
  const TimePoint now = std::chrono::steady_clock::now();
  TimePoint first{};
  if (first_interrupt.compare_exchange_strong(first, now)) {
    interrupt_source.request_stop();
  } else if (now - first > echo_window) {
    std::signal(signal, SIG_DFL);
    std::raise(signal);
  }
}

}  // namespace

std::stop_token stop_on_interrupt() {
  struct sigaction action {};
  action.sa_handler = on_interrupt;
  action.sa_flags = SA_RESTART;
  ::sigaction(SIGINT, &action, nullptr);
  ::sigaction(SIGTERM, &action, nullptr);
  return interrupt_source.get_token();
}

}  // namespace saddle::cli
