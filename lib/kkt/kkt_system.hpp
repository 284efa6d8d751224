#pragma once

#include "kkt/symmetric_system.hpp"

namespace saddle::internal {

/// The saddle-point matrix
///
///     ⎡ P + diag(primal)      Aᵀ       ⎤
///     ⎣        A         −diag(dual)  ⎦
///
/// assembled once; after that only values are rewritten. Vectors hold the n variables, then the m
/// rows.
class KktSystem : public SymmetricSystem {
 public:
  /// P and A are compressed and sorted. Only the upper triangle of P is read.
  KktSystem(const SparseMatrix& P, const SparseMatrix& A, Context& context,
            int expected_factorizations = many_factorizations, const Partition& partition = uncut(),
            LayOut when = LayOut::at_once);

  /// Takes new values, on the patterns given at first.
  void set_hessian(const SparseMatrix& P);
  void set_jacobian(const SparseMatrix& A);

  /// Takes the diagonals, both nonnegative in a convex problem.
  void set_diagonals(ConstVectorView primal, ConstVectorView dual);

  /// y = Kx as `multiply` has it, given the whole P and the A that were set. With both sides at
  /// hand every entry of y is a sum of its own, so all threads share the work.
  void multiply_with(const SparseMatrix& P, const SparseMatrix& A, ConstVectorView x, VectorView y);

 private:
  std::vector<int> next_in_row_;  // scratch for set_jacobian
};

}  // namespace saddle::internal
