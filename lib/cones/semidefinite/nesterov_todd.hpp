#pragma once

#include "cones/semidefinite/group.hpp"

namespace saddle::internal {

/// A semidefinite cone under Nesterov-Todd scaling: M(X) = UXU, where U = VVᵀ and
///
///     Vᵀ·lead·V = V⁻¹·follow·V⁻ᵀ = Λ is diagonal.
///
/// It costs an eigendecomposition in each iteration, and keeps the most digits.
class NesterovToddGroup final : public SemidefiniteGroup {
 public:
  NesterovToddGroup(Index order, std::optional<Pattern> pattern, const Context& context);

  [[nodiscard]] MatrixScaling scaling() const override { return {U_, U_}; }

  /// product packs VᵀXV, for the X that v packs. This map is a square root of M.
  void weigh_by_root(const double* v, double* product);

  bool scale(ConePair point) override;
  void weigh(const double* v, double* product) override;
  double predict(ConePair point, const double* lead_step, double* follow_step,
                 double limit) override;
  void correct(ConePair point, ConePair predictor, Aim aim, double* target) override;
  void recenter(ConePair point, ConePair step, Trial trial, double* target) override;

 private:
  void complete_weighing(double* product) override;
  void to_scaled(const double* v, Matrix& scaled);
  void from_scaled(Matrix& scaled, double* v);

  Matrix Vt_;
  Matrix U_;
  double condition_ = 1;  // a bound on that of U
  Vector lambda_;
  Vector inverse_root_;  // Λ^(−1/2)
  Matrix scaled_step_;  // Vᵀ·Δlead·V for the predictor; then the sum of both sides' scaled steps
  Vector products_;
  Matrix spare_;
  dense::SymmetricEigen eigen_;
};

}  // namespace saddle::internal
