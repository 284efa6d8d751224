#include "core/speculation.hpp"

#include <exception>
#include <stop_token>

#include "core/parallel.hpp"

namespace saddle::internal {

bool speculate(const Context& context, bool eager, const std::function<bool()>& decide,
               const std::function<void(const Context&)>& work) {
  if (!eager || context.threads() == 1) {
    const bool wanted = decide();
    if (wanted) work(context);
    return wanted;
  }
  std::stop_source stop;
  const std::stop_callback pass_on(context.options().stop, [&] { stop.request_stop(); });
  Options options = context.nested_options();
  options.stop = stop.get_token();
  const Context own(std::move(options));

  bool wanted = false;
  std::array<std::exception_ptr, 2> failures;
  parallel_for(2, 2, [&](Index task) {
    try {
      if (task == 0) {
        wanted = decide();
      } else {
        own.checkpoint();
        work(own);
      }
    } catch (...) {
      failures[task] = std::current_exception();
    }
    if (task == 0 && !wanted) stop.request_stop();
  });
  if (const std::exception_ptr& failure = failures[wanted ? 1 : 0]) std::rethrow_exception(failure);
  return wanted;
}

void with_spare_steps(const Context& context, const std::function<void()>& work,
                      const std::function<bool()>& step) {
  if (context.threads() == 1) return work();
  std::atomic<bool> done = false;
  std::array<std::exception_ptr, 2> failures;
  run_open_team(context.threads(), [&](int thread) {
    if (thread > 1) return;
    try {
      if (thread == 0) work();
      for (bool more = thread == 1; more && !done;) more = step();
    } catch (...) {
      failures[thread] = std::current_exception();
    }
    if (thread == 0) done = true;
  });
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

}  // namespace saddle::internal
