#pragma once

#include <functional>

#include "core/context.hpp"

namespace saddle::internal {

/// Does `work` if `decide` returns true, and returns that. If `eager`, a spare thread starts on the
/// work at once, with a context that has only the limits, and interrupts it if it proves unwanted.
/// The two must write to nothing in common.
bool speculate(const Context& context, bool eager, const std::function<bool()>& decide,
               const std::function<void(const Context&)>& work);

/// Does `work` on this thread. Until that ends a spare one, if there is any, calls `step` for as
/// long as it returns true. Idle threads help with the parallel loops of either. The two must write
/// to nothing in common.
void with_spare_steps(const Context& context, const std::function<void()>& work,
                      const std::function<bool()>& step);

}  // namespace saddle::internal
