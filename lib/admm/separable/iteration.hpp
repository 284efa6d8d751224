#pragma once

#include <memory>

#include "admm/anderson.hpp"
#include "admm/separable/coupling.hpp"

namespace saddle::internal {

/// How far the two halves of the iterate have moved since the last mark, and how large they are.
struct Movement {
  double primal = 0;  ///< of z
  double dual = 0;    ///< of the scaled multiplier u
  double primal_size = 0;
  double dual_size = 0;
};

/// The ADMM iteration for  minimize F(x) + G(z)  subject to  x = z,  as a fixed-point map:
///
///     z = prox_G(s)
///     u = (1 − τ)u + τ(s − z)
///     x = prox_F(z − u)
///     s = αx + (1 − α)z + u
///
/// The state is s; then u, unless τ = 1; then the coupling's summary of s. The summary is linear,
/// so Anderson acceleration extrapolates it along with s, and a step needs one reduction.
class AdmmIteration {
 public:
  AdmmIteration(SeparableForm& form, Coupling& coupling, const AdmmOptions& options);

  /// Starts from a point, at the blocks' current penalty.
  void start(const Point& point);

  void step();

  /// Changes ρ, keeping the point that the iterate stands for.
  void set_penalty(double penalty);

  /// Measures the movement, and makes this iterate the mark.
  [[nodiscard]] Movement mark();

  void read(Point& point) { coupling_.read(s(), z_, point); }

  /// ‖x − z‖₂ of the last step, in which primal and scaled dual residuals are one. Infinite
  /// before the first step, and NaN after a breakdown.
  [[nodiscard]] double residual() const { return residual_; }

  /// The first block of this process whose last step was not finite, if any.
  [[nodiscard]] const Block* broken_block();

 private:
  [[nodiscard]] VectorView s() { return state_.head(z_.size()); }
  [[nodiscard]] VectorView summary_in(Vector& state) const {
    return state.tail(coupling_.summary_size());
  }

  void step_block(Block& block);
  void restart();
  void set_accuracy();

  SeparableForm& form_;
  Blocks& blocks_;
  Coupling& coupling_;
  double relaxation_;
  double dual_step_;

  Vector z_, v_, x_;
  Index measured_;  // the entries that this member counts in norms
  double entries_in_team_ = 0;
  Vector state_, image_;
  Vector marked_z_, marked_u_;
  Anderson anderson_;

  std::int64_t steps_ = 0;
  double residual_ = infinity;
  double accuracy_ = 0;
};

}  // namespace saddle::internal
