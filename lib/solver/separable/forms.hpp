// Validates the separable problems, and copies them into their standard form.
#pragma once

#include <memory>

#include "core/separable/form.hpp"
#include "saddle/separable.hpp"

namespace saddle::internal {

/// In a team, each member gives its own blocks, and all refuse together.
[[nodiscard]] std::unique_ptr<SeparableForm> separable_form(const SplitProblem& problem,
                                                            Team& team);
[[nodiscard]] std::unique_ptr<SeparableForm> separable_form(const ConsensusProblem& problem,
                                                            Team& team);
[[nodiscard]] std::unique_ptr<SeparableForm> separable_form(const SharingProblem& problem,
                                                            Team& team);

/// Fixes the total of a split problem at c.
void set_right_side(SeparableForm& form, const Vector& c);

}  // namespace saddle::internal
