#pragma once

#include "kkt/kkt_system.hpp"

namespace saddle::internal {

/// The KKT matrix of a problem that need not be convex:
///
///     ⎡ H + diag(primal) + δI       Jᵀ       ⎤
///     ⎣          J             −diag(dual)   ⎦
///
/// The shift δ grows from nothing until the matrix has n positive and m negative eigenvalues, which
/// makes its solution a descent step (Wächter and Biegler, 2006, Algorithm IC). J may lack rank.
class NonconvexKkt {
 public:
  /// A diagonal entry that holds its variable, or its multiplier, in place.
  static constexpr double immovable = 1e30;

  /// H is an upper triangle. Only the patterns are read.
  NonconvexKkt(const SparseMatrix& H, const SparseMatrix& J, Context& context);

  struct Blocks {
    const SparseMatrix* H;  ///< null is zero, and so is one that is not finite
    const SparseMatrix& J;
    ConstVectorView primal;
    ConstVectorView dual;
    ConstVectorView x;  ///< the size of a variable tells how little curvature is negligible in it
    double least_shift = 0;
  };

  /// False if no shift helps.
  [[nodiscard]] bool factor(const Blocks& blocks);
  [[nodiscard]] double shift() const { return shift_; }

  /// Makes the next factorization independent of the earlier ones.
  void forget_history();

  /// As SymmetricSystem's.
  double solve(ConstVectorView b, VectorView x, const Refinement& refinement = {});
  void solve_in_place(const Eigen::Ref<Matrix>& B) { system_.solve_in_place(B); }

 private:
  void regularize(const Blocks& blocks, const SparseMatrix& H);
  [[nodiscard]] bool has_right_inertia();
  void balance_regularization(ConstVectorView b, ConstVectorView x);

  KktSystem system_;
  SparseMatrix zero_hessian_;
  Vector primal_, dual_, shifted_, row_regularization_, product_;
  double row_share_;
  bool balanced_ = false;
  double shift_ = 0;
  double last_needed_shift_ = 0;
};

}  // namespace saddle::internal
