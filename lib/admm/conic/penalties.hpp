#pragma once

#include <utility>

#include "admm/conic/splitting.hpp"

namespace saddle::internal::conic {

/// Chooses the penalty of each constraint: a common ρ times a weight of its own.
///
/// The ideal penalty is infinite for a constraint that is active at the optimum, and zero for one
/// that is not; ADMM would then finish in a step or two. So a weight grows while its constraint
/// stays active, shrinks while it stays inactive, and returns to 1 when it changes. A cone's weight
/// follows the size of its multipliers over that of its slack. The common ρ balances how far the
/// multipliers and the variables have lately moved, as PDLP's primal weight does.
class Penalties {
 public:
  explicit Penalties(const ConicForm& program);

  /// Forgets what was learned, and takes this ρ.
  void reset(double penalty);

  /// Measures progress from the splitting's iterate on.
  void mark(Splitting& splitting) { splitting.split(marked_z_, marked_y_); }

  /// Revises the penalties by the progress since the mark, and marks. Returns whether any changed.
  [[nodiscard]] bool adapt(Splitting& splitting);

  [[nodiscard]] const Vector& values() const { return values_; }

  /// 0 before the first `reset`.
  [[nodiscard]] double common() const { return common_; }

  /// Whether ρ has gone as far as it may, as it does when one side of the iterate drifts away.
  [[nodiscard]] bool at_limit() const;

 private:
  [[nodiscard]] double imbalance() const;
  void revise_bound_weights();
  void revise_cone_weights();
  [[nodiscard]] std::pair<double, double> bounds(Index constraint) const;

  const ConicForm& problem_;
  Index bounded_;  // the constraints before the cones
  double common_ = 0;
  double first_common_ = 0;
  Vector weights_;
  Vector earlier_weights_;
  Vector values_;
  Vector z_;
  Vector y_;
  Vector marked_z_;
  Vector marked_y_;
};

}  // namespace saddle::internal::conic
