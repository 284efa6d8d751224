#include "models/delegate.hpp"

#include <algorithm>

#include "core/context.hpp"

namespace saddle::internal {
namespace {

// A model's check is stricter than a program's, so the first attempt already asks for more.
constexpr double tolerance_tightening = 0.01;
constexpr double tightest_tolerance = 1e-14;

}  // namespace

Options delegated_options(const Context& context) {
  Options options = context.options();
  options.method = context.choices.method;
  options.time_limit = context.seconds_left();
  options.start = {};
  return options;
}

void absorb(const Result& result, Context& context, Monitor& monitor) {
  Statistics& total = context.statistics;
  const Statistics& part = result.statistics;
  add_work(part, total);
  total.setup_seconds += part.setup_seconds;
  total.verify_seconds += part.verify_seconds;
  context.choices.factorization = result.choices.factorization;

  switch (result.status) {
    case Status::iteration_limit:
    case Status::time_limit:
    case Status::cancelled:
    case Status::nonconvex:
    case Status::out_of_memory:
      monitor.stop(result.status, result.message);
      break;
    default:
      break;
  }
}

std::int64_t solve_until_verified(Context& context, Monitor& monitor,
                                  const std::function<Result(const Options&)>& attempt) {
  Tolerance tolerance = context.tolerance();
  std::int64_t iterations = 0;
  for (bool hopeful = true; hopeful && !monitor.finished();) {
    Options options = delegated_options(context);
    options.abs_tol = tolerance.absolute *= tolerance_tightening;
    options.rel_tol = tolerance.relative *= tolerance_tightening;
    if (options.max_iterations) *options.max_iterations -= iterations;
    if (options.on_iteration) {
      options.on_iteration = [&](Iteration iteration) {
        iteration.point = nullptr;  // it is not in the model's terms
        return context.options().on_iteration(iteration);
      };
    }
    const Result result = attempt(options);
    iterations += result.iterations;
    absorb(result, context, monitor);
    hopeful = result.status != Status::inaccurate && tolerance.allowed(1) > tightest_tolerance;
  }
  return iterations;
}

}  // namespace saddle::internal
