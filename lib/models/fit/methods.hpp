// The ways to fit a model. Each offers its points to the monitor, which alone can say `optimal`.
// `start` has every part at full size.
#pragma once

#include "optimality/models/gap_verifier.hpp"
#include "optimality/monitor.hpp"

namespace saddle::internal::fit {

/// Proximal Newton and coordinate descent on the data as it is. `method` may be automatic.
void fit_directly(const Task& task, Method method, const Point& start, double unit,
                  Context& context, Monitor& monitor);

/// Consensus or sharing ADMM.
void fit_by_admm(const Task& task, const Point& start, Context& context, Monitor& monitor);

/// Any other method, on the model written as a quadratic or a nonlinear program. Returns the
/// iterations taken, which the monitor does not see.
[[nodiscard]] std::int64_t fit_as_program(const Task& task, const Point& start,
                                          GapVerifier& verifier, Context& context,
                                          Monitor& monitor);

}  // namespace saddle::internal::fit
