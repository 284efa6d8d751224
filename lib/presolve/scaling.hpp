#pragma once

#include "core/transformation.hpp"
#include "linalg/equilibration.hpp"
#include "saddle/quadratic_program.hpp"

namespace saddle::internal {

/// An equilibrated copy of a QuadraticProgram in standard form, which must outlive it.
class ScaledProgram final : public Transformation {
 public:
  explicit ScaledProgram(const QuadraticProgram& original);
  ScaledProgram(const QuadraticProgram& original, Scaling scaling);

  [[nodiscard]] const QuadraticProgram& problem() const { return scaled_; }
  [[nodiscard]] const Scaling& scaling() const { return scaling_; }

  /// Takes the original's values again. New matrices are equilibrated afresh.
  void reload(bool matrices);

  /// A solution of the original, in the scaled problem's terms. `scaled` has the right sizes.
  void transform(const Point& point, Point& scaled) const;

  [[nodiscard]] const Point& restore(const Point& point, Claim claim) override;

 private:
  void load_matrices();
  void load_vectors();

  const QuadraticProgram& original_;
  Scaling scaling_;
  QuadraticProgram scaled_;
  Point restored_;
};

}  // namespace saddle::internal
