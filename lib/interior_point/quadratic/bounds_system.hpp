#pragma once

#include "interior_point/quadratic/iterate.hpp"
#include "kkt/conjugate_residuals.hpp"
#include "kkt/kkt_system.hpp"
#include "kkt/proximal_weights.hpp"

namespace saddle::internal::quadratic {

struct StepLengths {
  double primal = 0;
  double dual = 0;

  [[nodiscard]] double shorter() const { return std::min(primal, dual); }
};

/// The slack or multiplier that a direction takes to zero first.
struct Blocking {
  double rate = 0;  ///< the share of it that a full step removes
  Index bound = -1;
};

/// A Newton direction, with what it was solved for.
struct Direction : Iterate {
  Direction(const QuadraticProgram& problem, const Bounds& bounds);

  /// The longest steps, up to 1, that keep s and z nonnegative.
  [[nodiscard]] StepLengths reach() const {
    return {1 / std::max(1.0, primal.rate), 1 / std::max(1.0, dual.rate)};
  }

  Array change;  ///< that it makes in each product s·z, to first order
  Vector right;  ///< of the KKT system
  Blocking primal;
  Blocking dual;
};

/// The Newton equations, reduced to the KKT system.
///
/// For each bound, Δs = side·Δv + r and z·Δs + s·Δz = change. With w = z/s, and with W = Σ w and
/// h = Σ side·(change/s − w·r) over the bounds of each variable or row,
///
///     (P + W) Δx + Aᵀ Δy = h − ∇L,        A Δx − Δy / W = h / W,
///
/// and A Δx = b − Ax on equality rows.
class BoundsSystem {
 public:
  /// All three outlive it.
  BoundsSystem(const QuadraticProgram& problem, const Bounds& bounds, Context& context);

  void reload_matrices();
  [[nodiscard]] KktSystem& kkt() { return kkt_; }

  /// Factors with W = 1 wherever there is a bound short of `remote`, for the least-squares starting
  /// point.
  void factor_unweighted(double remote);

  /// Starts the regularization afresh, at `caution` times the usual.
  void reset_regularization(double caution) { proximal_ = ProximalWeights(caution); }

  void factor(const Iterate& iterate, const Evaluation& at);

  /// Finds the direction for its `change`, unrefined: good enough to choose a corrector by.
  void solve(const Evaluation& at, Direction& direction);

  /// Refines a direction from `solve` as far as the step needs. Returns false if rounding error
  /// prevents that; the regularization has then been raised, for another `factor`.
  [[nodiscard]] bool certify(const Evaluation& at, Direction& direction);

 private:
  void factor_diagonal(double primal_shift, double dual_shift);
  bool set_guard(double primal_shift);
  void set_accuracy(const Iterate& iterate, const Evaluation& at);
  void reduce(const Evaluation& at, Direction& direction) const;
  void expand(const Evaluation& at, Direction& direction) const;
  double weigh_residual(const Vector& right, const Vector& xy);
  [[nodiscard]] double refine(Direction& direction, double error);
  [[nodiscard]] SolveError bare_error(const Direction& direction);

  const QuadraticProgram& problem_;
  const Bounds& bounds_;
  const Context& context_;
  KktSystem kkt_;
  ConjugateResiduals<Vector> refiner_;
  ProximalWeights proximal_;

  Array inverse_s_;
  Array w_;
  Vector diagonal_;  // W for variables, 1/W for rows
  Vector weights_;   // 1 over the error that each equation may have
  Vector work_;
  Vector refined_;
  Vector guard_;  // on each row's diagonal, besides δ
};

}  // namespace saddle::internal::quadratic
