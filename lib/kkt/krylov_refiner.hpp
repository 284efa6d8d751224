#pragma once

#include "kkt/symmetric_system.hpp"

namespace saddle::internal {

/// Refinement by generalized conjugate residuals (Eisenstat, Elman and Schultz, 1983), with the
/// regularized factor as the preconditioner.
///
/// Plain refinement crawls when K has eigenvalues below the regularization. There are usually few
/// of them, and a Krylov method removes about one with each solve.
class KrylovRefiner {
 public:
  KrylovRefiner(Index size, int most_steps);

  /// Improves x until every |weight × (b − Kx)| is at most 1, or progress ends. Returns the
  /// largest.
  double refine(SymmetricSystem& system, ConstVectorView b, VectorView x, const Vector& weights);

 private:
  Matrix directions_;
  Matrix images_;  // weight × K × direction, orthonormal
  Vector residual_;
  Vector trial_;
};

}  // namespace saddle::internal
