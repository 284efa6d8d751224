#pragma once

#include "interior_point/quadratic/iterate.hpp"
#include "kkt/kkt_system.hpp"
#include "kkt/krylov_refiner.hpp"

namespace saddle::internal::quadratic {

/// The Newton equations, reduced to the KKT system.
///
/// For each bound, side·Δv − Δs = −r and z·Δs + s·Δz = c give Δz = w·(g − side·Δv), where w = z/s
/// and g = c/z − r. With W = Σ w and h = Σ side·w·g over the bounds of each variable or row,
///
///     (P + W) Δx + Aᵀ Δy = h − ∇L,        A Δx − Δy / W = h / W,
///
/// and A Δx = b − Ax on equality rows.
///
/// The factor has ρ and δ more on its diagonal, which makes each step that of a proximal method of
/// multipliers centred on the iterate (Friedlander and Orban, Math. Prog. Comp. 4, 2012). Too much
/// of them holds the residuals back, and too little lets rounding error in. The two kinds of error
/// can be told apart, so ρ and δ follow whichever does harm.
class NewtonSystem {
 public:
  /// All three outlive it.
  NewtonSystem(const QuadraticProgram& problem, const Bounds& bounds, Context& context);

  void reload_matrices();
  [[nodiscard]] KktSystem& kkt() { return kkt_; }

  /// Factors with W = 1 wherever there is a bound, for the least-squares starting point.
  void factor_unweighted();

  /// Starts the regularization afresh, in proportion to the iterate.
  void reset_regularization(const Iterate& iterate, double strength);

  void factor(const Iterate& iterate, const Evaluation& at);

  /// The direction that changes each product s·z by `change`, to first order.
  void solve(const Evaluation& at, const Array& change, Iterate& direction);

  /// Refines a direction from `solve` as far as the step needs. Returns false if the factor is too
  /// poor for that; the regularization has then been raised, for another `factor`.
  [[nodiscard]] bool certify(const Evaluation& at, const Array& change, Iterate& direction);

  /// 1/s and 1/z, at the iterate last factored.
  Array inverse_s;
  Array inverse_z;

 private:
  void factor_diagonal();
  void set_accuracy(const Iterate& iterate, const Evaluation& at);
  void reduce(const Evaluation& at, const Array& change);
  void expand(const Evaluation& at, Iterate& direction);

  const QuadraticProgram& problem_;
  const Bounds& bounds_;
  KktSystem kkt_;
  KrylovRefiner refiner_;

  double primal_regularization_ = 0;  // ρ
  double dual_regularization_ = 0;    // δ
  double primal_unit_ = 1;
  bool refine_every_solve_ = false;

  Array w_;
  Array g_;
  Vector diagonal_;  // W for variables, 1/W for rows
  Vector right_;
  Vector weights_;  // 1 over the error that each equation may have
  Vector error_;
};

}  // namespace saddle::internal::quadratic
