#pragma once

#include <optional>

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
  double rate = 0;   ///< the share of it that a full step removes
  Index bound = -1;  ///< also −1 where another rank has it
};

/// A Newton direction, with what it was solved for.
struct Direction : Iterate {
  Direction(const QuadraticProgram& problem, const Bounds& bounds);

  /// The longest steps, up to 1, that keep s and z nonnegative.
  [[nodiscard]] StepLengths reach() const {
    return {1 / std::max(1.0, effect.primal.rate), 1 / std::max(1.0, effect.dual.rate)};
  }

  /// What steps of these lengths add to sᵀz.
  [[nodiscard]] double gain(StepLengths step) const {
    return step.primal * (effect.by_slacks + step.dual * effect.by_both) +
           step.dual * effect.by_multipliers;
  }

  /// Of a full step, on a range of bounds.
  struct Effect {
    friend Effect operator+(const Effect& a, const Effect& b) {
      return {a.primal.rate < b.primal.rate ? b.primal : a.primal,
              a.dual.rate < b.dual.rate ? b.dual : a.dual, a.by_slacks + b.by_slacks,
              a.by_multipliers + b.by_multipliers, a.by_both + b.by_both};
    }

    Blocking primal;
    Blocking dual;
    double by_slacks = 0;       ///< zᵀΔs
    double by_multipliers = 0;  ///< sᵀΔz
    double by_both = 0;         ///< ΔsᵀΔz
  };

  Array change;  ///< that it makes in each product s·z, to first order
  Vector right;  ///< of the KKT system
  Effect effect;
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
  /// All four outlive it.
  BoundsSystem(const QuadraticProgram& problem, const Bounds& bounds, KktSystem& kkt,
               const Context& context);

  [[nodiscard]] KktSystem& kkt() { return kkt_; }
  [[nodiscard]] const KktSystem& kkt() const { return kkt_; }

  /// Factors with W = 1 wherever there is a bound short of `remote`, for the least-squares starting
  /// point.
  void factor_unweighted(double remote);

  /// Starts the regularization afresh, at `caution` times the usual.
  void reset_regularization(double caution) { proximal_ = ProximalWeights(caution); }

  /// Both must stay as they are while directions are sought.
  void factor(const Iterate& iterate, const Evaluation& at);

  /// Finds the direction that changes the product of each bound k by change(k), which may read the
  /// direction as it was. It is unrefined: good enough to choose a corrector by.
  template <class Change>
  void solve(const Change& change, Direction& direction) {
    bounds_.for_each_block(context_.threads(), [&](const Bounds::Block& block) {
      for (Index k = block.first_bound; k < block.end_bound; ++k) direction.change[k] = change(k);
      reduce(block, direction);
    });
    kkt_.solve_in_place(direction.xy);
    expand(direction);
  }

  /// Takes back part of the correction that turned `plain` into `corrected`, if the steps are then
  /// longer (Colombo and Gondzio, Comput. Optim. Appl. 41, 2008).
  void weigh_corrector(const Direction& plain, Direction& corrected) const;

  /// Those at one step.
  struct Attempts {
    int count = 0;
    double least_error = infinity;
    std::optional<ProximalWeights> best_weights;
    bool is_going_back = false;
  };

  /// Refines a direction from `solve` as far as the step needs. Returns false, a few times at most,
  /// if rounding error prevents that; the regularization has then changed, for another `factor`.
  [[nodiscard]] bool certify(Direction& direction, Attempts& attempts);

 private:
  void factor_diagonal(double primal_shift, double dual_shift);
  void set_guard(double primal_shift);
  template <class Weight>
  void set_diagonal(double free_weight, const Weight& weight);
  void set_accuracy();
  void reduce(const Bounds::Block& block, Direction& direction) const;
  void expand(Direction& direction) const;
  double weigh_residual(const Vector& right, const Vector& xy);
  [[nodiscard]] double refine(Direction& direction, double error);
  [[nodiscard]] SolveError bare_error(const Direction& direction);

  const QuadraticProgram& problem_;
  const Bounds& bounds_;
  const Partition& partition_;
  const Context& context_;
  KktSystem& kkt_;
  ConjugateResiduals<Vector> refiner_;
  ProximalWeights proximal_;

  const Iterate* iterate_ = nullptr;
  const Evaluation* at_ = nullptr;
  Vector& diagonal_;          // the KKT system's: W for variables, −1/W for rows
  double variable_goal_ = 1;  // the error that an equation may have, over its allowance
  double row_goal_ = 1;
  Vector weights_;  // 1 over that error
  Vector work_;
  Vector refined_;
  Vector guard_;  // on each row's diagonal, besides δ
};

}  // namespace saddle::internal::quadratic
