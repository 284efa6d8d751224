#pragma once

#include <optional>

#include "interior_point/nonlinear/barrier_problem.hpp"
#include "interior_point/nonlinear/quasi_newton.hpp"
#include "kkt/nonconvex_kkt.hpp"

namespace saddle::internal::barrier {

/// Newton's equations for the barrier problem. With Σ = z/distance on each bounded entry, and
/// R = −∇(σf + yᵀ(c − s)) + Σ sign·target/distance, eliminating Δz and Δs leaves
///
///     ⎡ H + Σₓ    Jᵀ   ⎤ ⎡ Δx ⎤   ⎡        Rₓ          ⎤
///     ⎣   J     −1/Σₛ  ⎦ ⎣ Δy ⎦ = ⎣ Rₛ/Σₛ − (c(x) − s) ⎦
///
/// where `target` is what each product distance × z should become.
class StepSolver {
 public:
  StepSolver(BarrierProblem& problem, Context& context);

  /// Called before each solve of the problem.
  void prepare(const Options& options, bool stabilized);

  /// Both are false after a breakdown. The second has no objective, and lets row i give way by
  /// give[i]·Δyᵢ, which makes the step one of least squares.
  [[nodiscard]] bool factor(const Iterate& iterate, double least_shift);
  [[nodiscard]] bool factor_elastic(const Iterate& iterate, const Vector& give, double least_shift);
  [[nodiscard]] double shift() const { return kkt_.shift(); }

  /// The step that removes `residual` and aims at the products μ. With a `predictor`, it makes up
  /// for that step's second-order error too (Mehrotra, 1992). False if it is not finite.
  [[nodiscard]] bool solve(const Iterate& iterate, double mu, const Vector& residual,
                           Direction& direction, const Direction* predictor = nullptr);

  /// Whether the last system had a solution that refinement could reach.
  [[nodiscard]] bool was_exact() const { return exact_; }

  /// Sets y to make the dual residual least, or to zero if that takes absurd values.
  void estimate_multipliers(Iterate& iterate);

  /// Present where the problem has no Hessian.
  std::optional<QuasiNewton> quasi_newton;

 private:
  [[nodiscard]] int threads() const { return problem_.threads(); }
  void set_barrier_diagonals(const Iterate& iterate);
  [[nodiscard]] bool factor_matrix(const Iterate& iterate, const SparseMatrix* H,
                                   double least_shift);
  void solve_reduced(const Vector& residual, const Refinement& refinement);
  void complete(const Iterate& iterate, double mu, Direction& direction) const;

  BarrierProblem& problem_;
  const Index n_, m_;
  NonconvexKkt kkt_;
  bool stabilized_ = false;
  bool low_rank_ = false;
  bool exact_ = true;
  Vector diagonal_;    // Σ, or `immovable` where an entry is pinned
  Vector compliance_;  // 1/Σₛ
  Vector dual_diagonal_, target_, load_, right_side_, solution_;
};

}  // namespace saddle::internal::barrier
