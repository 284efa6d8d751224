#pragma once

#include <optional>

namespace saddle {

/// What minimizes the augmented Lagrangian between two updates of the multipliers.
enum class InnerSolver {
  automatic,  ///< `newton` where there is a Hessian
  newton,     ///< semismooth Newton on the KKT system
  lbfgs,      ///< limited-memory BFGS; nothing is factored
};

struct AugmentedLagrangianOptions {
  /// The first penalty ρ. By default it balances the objective against the violation at the start.
  std::optional<double> initial_penalty{};

  /// ρ grows by this factor, but only when the violation fails to fall to `required_decrease` of
  /// what it was.
  double penalty_growth = 10;
  double required_decrease = 0.25;

  InnerSolver inner_solver = InnerSolver::automatic;
};

}  // namespace saddle
