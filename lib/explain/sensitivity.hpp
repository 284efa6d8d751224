#pragma once

#include "core/conic_form.hpp"
#include "core/context.hpp"
#include "saddle/explain.hpp"

namespace saddle::internal::explanation {

/// Adds the ranges of the costs and of the rows' bounds, without names, for a result with a basis.
/// The LP is in standard form, and `sense` is the caller's.
void add_sensitivity(const ConicForm& lp, Sense sense, const Context& context,
                     Explanation& explanation);

}  // namespace saddle::internal::explanation
