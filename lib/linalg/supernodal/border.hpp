#pragma once

#include "core/separable/team.hpp"
#include "linalg/factorization.hpp"

namespace saddle::internal {

/// The Schur complement of the last pivots of a matrix that is a sum over the members of a team:
///
///     K = Σ ⎡ Kᵢ  Bᵢᵀ ⎤      S = Σ (Cᵢ − Bᵢ Kᵢ⁻¹ Bᵢᵀ).
///           ⎣ Bᵢ  Cᵢ  ⎦
///
/// Each member leaves its term here by eliminating its own pivots, as in PIPS-IPM (Petra, Schenk,
/// Lubin and Gärtner, SIAM J. Sci. Comput. 36, 2014). All then factor the dense sum.
class Border {
 public:
  /// The team and the context outlive it.
  Border(const Signs& signs, Team& team, const Context& context);

  /// Of this member's term, with i ≤ j. Those that are never set are zero.
  void clear() { entries_.setZero(); }
  [[nodiscard]] double& entry(Index i, Index j) { return entries_[packed(i, j)]; }

  PivotCounts factor(const PivotRule& rule);

  /// Overwrites this member's terms of the right sides with the solutions.
  void solve(Eigen::Ref<Matrix> B);

  void pivots(VectorView diagonal) const { sum_->pivots(diagonal); }

 private:
  [[nodiscard]] static Index packed(Index i, Index j) { return j * (j + 1) / 2 + i; }

  Team& team_;
  Vector entries_;  // the upper triangle, by columns
  Vector diagonal_;
  std::unique_ptr<Factorization> sum_;
};

}  // namespace saddle::internal
