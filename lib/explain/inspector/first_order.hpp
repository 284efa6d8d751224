// The active set, the multipliers and the KKT residuals of a point.
#pragma once

#include "core/context.hpp"
#include "explain/inspector/local_model.hpp"

namespace saddle::internal::inspector {

/// The constraints within the tolerance of a bound. An interior point is further off, so one is
/// also active if it is near and its multiplier outweighs its slack.
[[nodiscard]] ActiveSet active_set(const LocalModel& model, const Vector& multipliers,
                                   Tolerance tolerance);

/// The multipliers, of the right signs and zero off the active set, that come nearest to
/// stationarity. `exact` says whether the search for them finished.
struct EstimatedMultipliers {
  Vector values;
  bool exact = true;
};
[[nodiscard]] EstimatedMultipliers estimate_multipliers(const LocalModel& model,
                                                        const ActiveSet& active,
                                                        const Context& context);

/// The multipliers, on any constraints, that leave the smallest duality gap. An interior-point
/// method's answer needs these: a constraint with a small multiplier is not quite active there.
[[nodiscard]] EstimatedMultipliers least_gap_multipliers(const LocalModel& model,
                                                         const Context& context);

/// The multipliers of the bounds that best suit those of the rows.
[[nodiscard]] Vector with_bound_multipliers(const LocalModel& model, const Vector& y);

[[nodiscard]] double largest_complementarity(const LocalModel& model, const Vector& multipliers);

}  // namespace saddle::internal::inspector
