#pragma once

#include <memory>

#include "smooth/minimizer.hpp"

namespace saddle::internal {

/// The rule for the direction that gives a line-search method its name.
[[nodiscard]] std::unique_ptr<SearchDirection> make_direction(Method method, Index variables,
                                                              const Context& context);

}  // namespace saddle::internal
