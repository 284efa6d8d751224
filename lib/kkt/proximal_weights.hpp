#pragma once

#include <algorithm>

namespace saddle::internal {

/// The error of an unrefined solve, each part over what the step can bear.
struct SolveError {
  double total = 0;
  double primal_bias = 0;  ///< ρΔx
  double dual_bias = 0;    ///< δΔy
  double guard_bias = 0;   ///< the guard times Δy
  double noise = 0;        ///< the rest: rounding error

  [[nodiscard]] bool is_mostly_noise() const {
    return !(noise <= std::max({primal_bias, dual_bias, guard_bias}));
  }
};

/// The ρ and δ on the factor's diagonal.
///
/// They make each step that of a proximal method of multipliers centered on the iterate
/// (Friedlander and Orban, Math. Prog. Comp. 4, 2012). Too much of them holds the residuals back,
/// and too little lets rounding error in. The two errors can be told apart, so ρ and δ follow
/// whichever does harm, not a schedule.
class ProximalWeights {
 public:
  /// Starts at `caution` times the usual weights.
  explicit ProximalWeights(double caution = 1);

  /// Keeps them in proportion to the primal and dual sizes, so that the objective's unit is moot.
  void follow(double primal_over_dual) { unit_ = primal_over_dual; }

  [[nodiscard]] double primal() const { return primal_ / unit_; }
  [[nodiscard]] double dual() const { return dual_ * unit_; }

  /// A share of each row's diagonal in the normal equations, to add to δ there. That diagonal is
  /// what cancels in the pivot of a dependent row, so this drowns the noise with the least bias.
  [[nodiscard]] double guard() const { return guard_; }

  /// `cured` says whether refinement removed the error.
  void adapt(const SolveError& error, bool cured);

 private:
  double unit_ = 1;
  double primal_ = 0;
  double dual_ = 0;
  double guard_ = 0;
};

}  // namespace saddle::internal
