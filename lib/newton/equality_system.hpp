#pragma once

#include <memory>

#include "smooth/evaluator.hpp"

namespace saddle::internal {

/// One way to solve the Newton system at a point x, whose rows are all linear:
///
///     ⎡ H  Aᵀ ⎤ ⎡ Δx ⎤     ⎡ ∇f + Aᵀy ⎤
///     ⎣ A  0  ⎦ ⎣ Δy ⎦ = − ⎣  Ax − b  ⎦
///
/// Where H has negative curvature along Ax = b, it is changed so that Δx descends.
class EqualitySystem {
 public:
  virtual ~EqualitySystem() = default;

  /// Called before each solve of the problem, since A may have changed.
  virtual void prepare() = 0;

  /// Both vectors hold the n variables, then the m rows. False after a breakdown.
  [[nodiscard]] virtual bool solve(const Vector& x, const Vector& right_side, Vector& step) = 0;
};

[[nodiscard]] std::unique_ptr<EqualitySystem> make_whole_system(Evaluator& evaluator,
                                                                Context& context);
[[nodiscard]] std::unique_ptr<EqualitySystem> make_schur_system(Evaluator& evaluator,
                                                                Context& context, bool augmented);
[[nodiscard]] std::unique_ptr<EqualitySystem> make_iterative_system(Evaluator& evaluator,
                                                                    Context& context);

}  // namespace saddle::internal
