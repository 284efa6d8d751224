#pragma once

#include <chrono>
#include <cstdint>
#include <optional>

#include "saddle/options.hpp"
#include "saddle/result.hpp"

namespace saddle::internal {

using Clock = std::chrono::steady_clock;

[[nodiscard]] inline double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

/// Adds its own lifetime to a total.
class ScopedTimer {
 public:
  explicit ScopedTimer(double& total) : total_(total) {}
  ScopedTimer(const ScopedTimer&) = delete;
  ScopedTimer& operator=(const ScopedTimer&) = delete;
  ~ScopedTimer() { total_ += seconds_since(start_); }

 private:
  double& total_;
  Clock::time_point start_ = Clock::now();
};

/// Adds the linear algebra of a block, or of a nested solve, to the account of the whole.
void add_work(const Statistics& part, Statistics& total);

struct Tolerance {
  double absolute = 0;
  double relative = 0;

  /// The violation that an equation with terms of this size may have.
  [[nodiscard]] double allowed(double terms) const { return absolute + relative * terms; }
};

/// What every layer of one solve shares: options, deadline, thread budget and accounts.
///
/// It outlives all that refers to it. Only `interruption` may be called from several threads; work
/// that runs side by side takes a Context each.
class Context {
 public:
  /// Refuses malformed options, and starts the clock.
  explicit Context(Options options = {});

  [[nodiscard]] const Options& options() const { return options_; }
  void set_options(Options options);

  /// Options for a side calculation: what is left of the limits, and the same threads.
  [[nodiscard]] Options nested_options(std::optional<double> tolerance = {}) const;

  /// Records the method that runs, which settles the default tolerances.
  void choose(Method method);
  [[nodiscard]] Tolerance tolerance() const { return {choices.abs_tol, choices.rel_tol}; }

  /// The thread budget: 1 inside the caller's own parallel region.
  [[nodiscard]] int threads() const;

  /// Starts the time limit afresh, as if `already_spent` seconds of it had passed.
  void restart_clock(double already_spent = 0);
  [[nodiscard]] double seconds() const { return seconds_since(start_); }
  [[nodiscard]] double seconds_left() const;

  /// `time_limit` or `cancelled`, once the solve must end.
  [[nodiscard]] std::optional<Status> interruption() const;

  /// Throws an Interruption once the solve must end.
  void checkpoint() const;

  /// Throws an Interruption if `what` would take more than the memory limit, or the machine has.
  void require_memory(double bytes, std::string_view what) const;

  [[nodiscard]] bool logging() const { return static_cast<bool>(options_.log); }
  void log(std::string_view line) const;

  Choices choices;
  Statistics statistics;

 private:
  Options options_;
  Clock::time_point start_ = Clock::now();
};

}  // namespace saddle::internal
