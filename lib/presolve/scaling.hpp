#pragma once

#include "core/transformation.hpp"
#include "saddle/quadratic_program.hpp"

namespace saddle::internal {

/// The scaled problem has P̃ = cost·D P D, q̃ = cost·D q and Ã = E A D, where D = diag(columns) and
/// E = diag(rows). So x = D x̃, y = E ỹ / cost and z = D⁻¹z̃ / cost.
struct Scaling {
  Vector columns;
  Vector rows;
  double cost = 1;
};

/// Ruiz's equilibration of [P Aᵀ; A 0], P being full. The factors are powers of two, so scaling
/// rounds nothing; `cost` is left at 1.
[[nodiscard]] Scaling equilibrate(const SparseMatrix& P, const SparseMatrix& A, int passes = 6);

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
