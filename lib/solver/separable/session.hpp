#pragma once

#include "core/separable/team.hpp"
#include "saddle/separable.hpp"

namespace saddle::internal {

/// Solves the problem whose blocks are spread over a team. Every member calls it.
[[nodiscard]] Result solve_in_team(const ConsensusProblem& problem, const Options& options,
                                   Team& team);
[[nodiscard]] Result solve_in_team(const SharingProblem& problem, const Options& options,
                                   Team& team);

}  // namespace saddle::internal
