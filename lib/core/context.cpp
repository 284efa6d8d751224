#include "core/context.hpp"

#include <omp.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "core/error.hpp"
#include "core/machine.hpp"
#include "core/parallel.hpp"

namespace saddle::internal {
namespace {

constexpr double second_order_tolerance = 1e-7;
constexpr double first_order_tolerance = 1e-4;

// More threads than this are a mistake, and OpenMP aborts when it cannot start them.
constexpr int most_threads = 1024;

// Any process has this much, and reading a container's limit takes longer than a tiny solve.
constexpr double bytes_always_available = 1e6;

bool is_first_order(Method method) {
  switch (method) {
    case Method::admm:
    case Method::pdhg:
    case Method::uzawa:
    case Method::conjugate_gradient:
    case Method::gradient_descent:
    case Method::proximal_gradient:
    case Method::stochastic_gradient:
    case Method::coordinate_descent:
      return true;
    default:
      return false;
  }
}

void validate_tolerance(const std::optional<double>& value, std::string_view name) {
  if (value && !(std::isfinite(*value) && *value >= 0)) {
    refuse("{} is {}; it must be a finite number, 0 or more", name, *value);
  }
}

void validate_admm(const AdmmOptions& admm) {
  constexpr int longest_memory = 50;
  if (admm.initial_penalty &&
      !(std::isfinite(*admm.initial_penalty) && *admm.initial_penalty > 0)) {
    refuse("admm.initial_penalty is {}; it must be a positive, finite number",
           *admm.initial_penalty);
  }
  const double relaxation = admm.relaxation.value_or(1);
  if (!(relaxation > 0 && relaxation < 2)) {
    refuse("admm.relaxation is {}; it must lie strictly between 0 and 2", relaxation);
  }
  if (!(admm.dual_step > 0 && admm.dual_step < std::numbers::phi)) {
    refuse("admm.dual_step is {}; it must lie strictly between 0 and 1.618", admm.dual_step);
  }
  if (relaxation * admm.dual_step >= 2) {
    refuse("admm.relaxation times admm.dual_step is {}; ADMM can diverge unless it is below 2",
           relaxation * admm.dual_step);
  }
  if (admm.acceleration_memory < 0 || admm.acceleration_memory > longest_memory) {
    refuse("admm.acceleration_memory is {}; it must be from 0 to {}", admm.acceleration_memory,
           longest_memory);
  }
}

void require_positive_option(std::optional<double> value, std::string_view name) {
  if (value && !(*value > 0 && *value < infinity)) {
    refuse("{} is {}; it must be positive and finite", name, *value);
  }
}

void validate_smooth_methods(const Options& options) {
  require_positive_option(options.interior_point.initial_barrier, "interior_point.initial_barrier");
  require_positive_option(options.uzawa.step, "uzawa.step");
  require_positive_option(options.uzawa.strong_convexity, "uzawa.strong_convexity");
  require_positive_option(options.descent.step, "descent.step");
  require_positive_option(options.descent.memory, "descent.memory");
  require_positive_option(options.descent.batch_size, "descent.batch_size");

  const AugmentedLagrangianOptions& multipliers = options.augmented_lagrangian;
  require_positive_option(multipliers.initial_penalty, "augmented_lagrangian.initial_penalty");
  if (!(multipliers.penalty_growth >= 1 && multipliers.penalty_growth < infinity)) {
    refuse("augmented_lagrangian.penalty_growth is {}; it must be finite and at least 1",
           multipliers.penalty_growth);
  }
  if (!(multipliers.required_decrease > 0 && multipliers.required_decrease < 1)) {
    refuse("augmented_lagrangian.required_decrease is {}; it must be between 0 and 1",
           multipliers.required_decrease);
  }
}

void validate_options(const Options& options) {
  validate_smooth_methods(options);
  validate_admm(options.admm);
  validate_tolerance(options.abs_tol, "abs_tol");
  validate_tolerance(options.rel_tol, "rel_tol");
  if (options.abs_tol == 0.0 && options.rel_tol == 0.0) {
    refuse("abs_tol and rel_tol are both 0; at least one must be positive");
  }
  if (!(options.time_limit >= 0)) {
    refuse("time_limit is {}; it must be 0 or more seconds", options.time_limit);
  }
  if (!(options.memory_limit > 0)) {
    refuse("memory_limit is {}; it must be a positive number of bytes", options.memory_limit);
  }
  if (options.max_iterations.value_or(0) < 0) {
    refuse("max_iterations is {}; it must be 0 or more", *options.max_iterations);
  }
  if (options.threads < 0 || options.threads > most_threads) {
    refuse("threads is {}; it must be from 1 to {}, or 0 for the default", options.threads,
           most_threads);
  }
  for (const auto& [name, count] :
       {std::pair("max_correctors", options.interior_point.max_correctors),
        std::pair("start_steps", options.interior_point.start_steps)}) {
    if (count && *count < 0) refuse("interior_point.{} is {}; it must be 0 or more", name, *count);
  }
}

}  // namespace

void add_work(const Statistics& part, Statistics& total) {
  total.analysis_seconds += part.analysis_seconds;
  total.factor_seconds += part.factor_seconds;
  total.solve_seconds += part.solve_seconds;
  total.analyses += part.analyses;
  total.factorizations += part.factorizations;
  total.solves += part.solves;
  total.factor_nonzeros = std::max(total.factor_nonzeros, part.factor_nonzeros);
  total.factor_flops = std::max(total.factor_flops, part.factor_flops);
}

Context::Context(Options options) { set_options(std::move(options)); }

void Context::set_options(Options options) {
  validate_options(options);
  options_ = std::move(options);
  choose(options_.method);
}

Options Context::nested_options(std::optional<double> tolerance) const {
  return {.abs_tol = tolerance,
          .rel_tol = tolerance,
          .time_limit = seconds_left(),
          .memory_limit = options_.memory_limit,
          .threads = threads(),
          .stop = options_.stop};
}

void Context::choose(Method method) {
  const double standard = is_first_order(method) ? first_order_tolerance : second_order_tolerance;
  choices.method = method;
  choices.abs_tol = options_.abs_tol.value_or(standard);
  choices.rel_tol = options_.rel_tol.value_or(standard);
  choices.threads = threads();
}

int Context::threads() const {
  if (!may_start_threads()) return 1;
  return options_.threads > 0 ? options_.threads : omp_get_max_threads();
}

void Context::restart_clock(double already_spent) {
  const std::chrono::duration<double> spent(already_spent);
  start_ = Clock::now() - std::chrono::duration_cast<Clock::duration>(spent);
}

double Context::seconds_left() const { return std::max(0.0, options_.time_limit - seconds()); }

std::optional<Status> Context::interruption() const {
  if (options_.stop.stop_requested()) return Status::cancelled;
  if (options_.time_limit < infinity && seconds() >= options_.time_limit) return Status::time_limit;
  return std::nullopt;
}

void Context::checkpoint() const {
  if (const auto status = interruption()) throw Interruption{*status, {}};
}

void Context::require_memory(double bytes, std::string_view what) const {
  if (bytes <= std::min(options_.memory_limit, bytes_always_available)) return;
  const double limit = std::min(options_.memory_limit, available_memory());
  if (bytes <= limit) return;
  throw Interruption{
      Status::out_of_memory,
      fmt::format(
          "{} needs {:.4g} MB, and {} {:.4g} MB. Allow more memory, or look for the dense "
          "rows and columns that fill the factor in.",
          what, bytes / 1e6,
          limit == options_.memory_limit ? "the memory limit is" : "the machine or container has",
          limit / 1e6)};
}

void Context::log(std::string_view line) const {
  if (options_.log) options_.log(line);
}

}  // namespace saddle::internal
