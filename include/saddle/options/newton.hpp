#pragma once

namespace saddle {

/// How the Newton system [H Aᵀ; A 0] is solved. The three direct ways give the same step.
enum class NewtonStep {
  automatic,           ///< `ldlt`; `conjugate_gradient` with no Hessian, or no room for a factor
  ldlt,                ///< factor the whole matrix
  schur_complement,    ///< factor H, then the dense AH⁻¹Aᵀ; for few rows
  augmented_schur,     ///< the same with H + AᵀQA, which is definite even where H is singular
  conjugate_gradient,  ///< preconditioned and truncated; H is never factored
};

struct NewtonOptions {
  NewtonStep step = NewtonStep::automatic;
};

}  // namespace saddle
