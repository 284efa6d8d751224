#pragma once

#include "interior_point/nonlinear/barrier_problem.hpp"
#include "kkt/nonconvex_kkt.hpp"
#include "smooth/limited_memory.hpp"

namespace saddle::internal::barrier {

/// Limited-memory BFGS in place of the Hessian of the Lagrangian.
///
/// The matrix is σI + UDUᵀ, with few columns in U and ±1 in D. Only σI enters the sparse matrix K,
/// and Woodbury's identity supplies the rest:
///
///     (K + UDUᵀ)⁻¹ = K⁻¹ − K⁻¹U (D + UᵀK⁻¹U)⁻¹ UᵀK⁻¹.
class QuasiNewton {
 public:
  QuasiNewton(BarrierProblem& problem, int memory);

  [[nodiscard]] double sigma() const { return matrix_.sigma(); }

  /// Called on either side of a step. Both see the new multipliers y.
  void leave(const Iterate& iterate);
  void arrive(const Iterate& iterate);
  void reset() { matrix_.reset(); }

  /// Called after each factorization of K.
  void prepare(NonconvexKkt& kkt);

  /// Turns a solution with K into one with the whole matrix.
  void correct(Vector& solution);

 private:
  BarrierProblem& problem_;
  LbfgsMatrix matrix_;
  Vector x_, gradient_;
  SparseMatrix jacobian_;
  Matrix images_;       // K⁻¹U
  Matrix capacitance_;  // D + UᵀK⁻¹U, as LDLᵀ
  Vector weights_;
  Index rank_ = 0;
};

}  // namespace saddle::internal::barrier
