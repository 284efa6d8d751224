// Constraint qualifications: what makes the KKT conditions necessary.
#pragma once

#include "explain/inspector/local_model.hpp"

namespace saddle::internal::inspector {

[[nodiscard]] Verdict linear_independence(const LocalModel& model, const ActiveSet& active,
                                          const Context& context);

[[nodiscard]] Verdict slater_condition(const LocalModel& model, const Context& context);

}  // namespace saddle::internal::inspector
