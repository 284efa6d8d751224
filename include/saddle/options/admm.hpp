#pragma once

#include <optional>

namespace saddle {

/// The alternating direction method of multipliers. The defaults are meant to need no tuning.
struct AdmmOptions {
  /// The first penalty ρ, positive. By default Saddle chooses, and a Solver keeps its last one.
  std::optional<double> initial_penalty{};

  /// Whether ρ follows the balance of primal and dual progress. A change may cost a
  /// factorization, so changes are few.
  bool adaptive_penalty = true;

  /// Over-relaxation α, in (0, 2). By default 1.6, or 1 beside a dual step other than 1.
  std::optional<double> relaxation{};

  /// The multipliers move by τρ times the residual, with τ in (0, (1 + √5)/2) and ατ below 2.
  double dual_step = 1;

  /// How many past steps Anderson acceleration combines, at most 50. 0 turns it off.
  int acceleration_memory = 10;
};

}  // namespace saddle
