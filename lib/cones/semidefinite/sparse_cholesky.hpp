#pragma once

#include <Eigen/SparseCholesky>
#include <vector>

#include "core/context.hpp"

namespace saddle::internal {

struct Slice;

/// S = CCᵀ for a sparse S, where C is triangular but for the order of its rows. Unlike the factor
/// of a Newton system, it is made for as many right-hand sides as it has rows.
class SparseCholesky {
 public:
  /// Chooses the order for matrices with about this upper triangle. Returns the entries of C.
  double analyze(const SparseMatrix& upper);

  /// False if the matrix is not positive definite.
  [[nodiscard]] bool factor(const SparseMatrix& upper);

  /// quotient = (BX + shift·I)S⁻¹, for a symmetric X with both its triangles. B may be the
  /// quotient.
  void divide(const Matrix& B, const SparseMatrix& X, double shift, Matrix& quotient,
              const Context& context, int threads) const;

  /// product = C⁻¹DC⁻ᵀv, for the symmetric D with this upper triangle.
  void apply_scaled(const SparseMatrix& upper, ConstVectorView v, VectorView product) const;

 private:
  void substitute(Slice* strip) const;

  Eigen::PermutationMatrix<Eigen::Dynamic> pivot_of_row_;
  Eigen::SimplicialLLT<SparseMatrix, Eigen::Upper, Eigen::NaturalOrdering<int>> cholesky_;
  SparseMatrix rows_;  // of its factor, without the full columns at its tail
  std::vector<double> tail_forward_;
  std::vector<double> tail_backward_;
};

}  // namespace saddle::internal
