#pragma once

#include <optional>
#include <vector>

#include "core/context.hpp"
#include "linalg/ordering/elimination_tree.hpp"

namespace saddle::internal {

struct Slice;

/// S = CCᵀ for a sparse S, where C is triangular but for the order of its rows. Unlike the factor
/// of a Newton system, it is made for as many right-hand sides as it has rows.
///
/// Every sparse matrix that it is given has one pattern, with both triangles and the diagonal.
class SparseCholesky {
 public:
  /// Nothing if a product with the inverse would beat the solves.
  [[nodiscard]] static std::optional<SparseCholesky> of(const SparseMatrix& pattern);

  /// False if the matrix is not positive definite.
  [[nodiscard]] bool factor(const SparseMatrix& S);

  void invert(Matrix& inverse, const Context& context, int threads) const;

  /// quotient = (BX + addend)S⁻¹, where the addend may be null.
  void divide(const Matrix& B, const SparseMatrix& X, const Matrix* addend, Matrix& quotient,
              const Context& context, int threads) const;

  /// product = C⁻¹DC⁻ᵀv.
  void apply_scaled(const SparseMatrix& D, ConstVectorView v, VectorView product);

 private:
  SparseCholesky(const SparseMatrix& upper, const EliminationTree& tree);

  [[nodiscard]] int head() const { return static_cast<int>(columns_.cols()); }
  void substitute(Slice* strip) const;

  std::vector<int> row_of_pivot_;
  std::vector<int> pivot_of_row_;

  // The factor's first columns, by columns and by rows. Its last ones are nearly full.
  SparseMatrix columns_;
  SparseMatrix rows_;
  Matrix tail_;
  std::vector<double> tail_forward_;
  std::vector<double> tail_backward_;
  Vector work_;
};

}  // namespace saddle::internal
