// Linear algebra on the directions d with Nᵀd = 0, where the columns of N are unit normals.
#pragma once

#include "core/context.hpp"
#include "saddle/ldlt.hpp"

namespace saddle::internal::inspector {

/// Up to this many variables, dense decompositions give the sharpest answers in under a second.
inline constexpr Index most_dense_variables = 600;

[[nodiscard]] SparseMatrix identity(Index size);
[[nodiscard]] SparseMatrix side_by_side(const SparseMatrix& left, const SparseMatrix& right);

/// The largest sum of magnitudes in a column, which bounds a symmetric matrix's eigenvalues.
[[nodiscard]] double column_norm(const SparseMatrix& matrix);

/// The system Hd + Nλ = f, Nᵀd = g. With H = I and g = 0, d is the projection of f.
class SaddleSystem {
 public:
  struct Solution {
    Vector d;
    Vector lambda;
  };

  SaddleSystem(const SparseMatrix& H, const SparseMatrix& N, const Context& context);

  /// An omitted g is zero.
  [[nodiscard]] Solution solve(const Vector& f, const Vector& g = {});

 private:
  Index variables_;
  Index constraints_;
  Ldlt factor_;
};

/// Whether Cholesky's method shows H + weight·NNᵀ − shift·I to be positive definite. It does not
/// try if NNᵀ would be far denser than N.
[[nodiscard]] bool shown_definite(const SparseMatrix& H, const SparseMatrix& N, double weight,
                                  double shift, const Context& context);

}  // namespace saddle::internal::inspector
