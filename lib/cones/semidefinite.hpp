#pragma once

#include <array>
#include <vector>

#include "cones/cone_group.hpp"
#include "cones/lanczos.hpp"
#include "core/context.hpp"
#include "linalg/dense.hpp"

namespace saddle::internal {

/// One semidefinite cone under Nesterov-Todd scaling: M(X) = UXU, where U = VVᵀ and
///
///     Vᵀ·lead·V = V⁻¹·follow·V⁻ᵀ = Λ is diagonal.
///
/// The lead and its steps keep the sparsity of the data, which the products use where it pays.
class SemidefiniteGroup final : public ConeGroup {
 public:
  /// `read_rows` marks the rows that `weigh_sparsely` must always give.
  SemidefiniteGroup(Index order, std::vector<bool> read_rows, const Context& context);

  /// The memory that a cone of this order takes.
  [[nodiscard]] static double bytes(Index order);

  [[nodiscard]] const Matrix& scaling() const { return U_; }

  /// product packs VᵀXV, for the X that v packs. This map is a square root of M.
  void weigh_by_root(const double* v, double* product);

  [[nodiscard]] Index degree() const override { return order_; }
  void center(double* v) const override;
  bool scale(ConePair point) override;
  void weigh(const double* v, double* product) override;
  void weigh_sparsely(const double* v, double* product) override;
  double predict(ConePair point, const double* lead_step, double* follow_step) override;
  void correct(ConePair point, ConePair predictor, Aim aim, double* target) override;
  double max_step(ConePair point, ConePair step, double limit) override;

 private:
  // One of lead and follow: its Cholesky factor, and scratch that lets the two work side by side.
  struct Side {
    explicit Side(Index order)
        : factor(order, order), work(order, order), solved(order), lanczos(order) {}
    [[nodiscard]] double least_eigenvalue_of_step();

    Matrix factor;
    Matrix work;
    Vector solved;
    Lanczos lanczos;
  };

  [[nodiscard]] int threads() const;
  [[nodiscard]] bool is_sparse(Index entries) const;
  void multiply_packed(const Matrix& left, const double* v, Matrix& product, Matrix& scratch) const;
  void complete_weighing(double* product);
  void to_scaled(const double* v, Matrix& scaled);
  void from_scaled(Matrix& scaled, double* v);

  const Context& context_;
  Index order_;
  std::vector<bool> read_rows_;
  std::array<Side, 2> sides_;
  Matrix Vt_;
  Matrix U_;
  double condition_ = 1;  // a bound on that of U
  Vector lambda_;
  Vector inverse_root_;  // Λ^(−1/2)
  Matrix predictor_;     // Vᵀ·Δlead·V
  dense::SymmetricEigen eigen_;
};

}  // namespace saddle::internal
