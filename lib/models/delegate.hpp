// For a model that hands its work to `saddle::solve`, and keeps the verdict for its own check.
#pragma once

#include <functional>

#include "optimality/monitor.hpp"

namespace saddle::internal {

/// The caller's options, with what is left of the time limit and no start.
[[nodiscard]] Options delegated_options(const Context& context);

/// Takes over the accounts of a delegated solve, and its ending if that was a limit.
void absorb(const Result& result, Context& context, Monitor& monitor);

/// Calls `attempt`, which solves and offers its answer to the monitor, with ever tighter tolerances
/// until the monitor is satisfied or tightening is of no more use. Returns the iterations taken.
[[nodiscard]] std::int64_t solve_until_verified(
    Context& context, Monitor& monitor, const std::function<Result(const Options&)>& attempt);

}  // namespace saddle::internal
