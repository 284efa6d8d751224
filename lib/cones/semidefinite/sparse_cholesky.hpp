#pragma once

#include <Eigen/SparseCholesky>

#include "core/context.hpp"

namespace saddle::internal {

/// S = CCᵀ for a sparse S, where C is triangular but for the order of its rows. Unlike the factor
/// of a Newton system, it is made for as many right-hand sides as it has rows.
class SparseCholesky {
 public:
  /// Chooses the order for matrices with about this upper triangle. Returns the entries of C.
  double analyze(const SparseMatrix& upper);

  /// False if the matrix is not positive definite.
  [[nodiscard]] bool factor(const SparseMatrix& upper);

  /// quotient = S⁻¹(XB + shift·I), for a symmetric X with both its triangles.
  void divide(const SparseMatrix& X, const Matrix& B, double shift, Matrix& quotient,
              const Context& context) const;

  /// B ← S⁻¹B.
  void divide(Matrix& B, const Context& context) const;

  /// product = C⁻¹DC⁻ᵀv, for the symmetric D with this upper triangle.
  void apply_scaled(const SparseMatrix& upper, ConstVectorView v, VectorView product) const;

 private:
  template <class Load>
  void solve_in_strips(Matrix& solution, const Context& context, const Load& load) const;

  Eigen::PermutationMatrix<Eigen::Dynamic> pivot_of_row_;
  Eigen::SimplicialLLT<SparseMatrix, Eigen::Upper, Eigen::NaturalOrdering<int>> cholesky_;
};

}  // namespace saddle::internal
