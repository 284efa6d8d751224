#pragma once

#include <memory>
#include <span>

#include "core/context.hpp"
#include "core/partition.hpp"
#include "linalg/long_columns.hpp"
#include "linalg/plan.hpp"

namespace saddle::internal {

/// What is done to a matrix so that it can be factored in any order. Refinement undoes it.
struct Regularization {
  double positive = 0;  ///< added to the diagonal where the pivot should be positive
  double negative = 0;  ///< subtracted from it elsewhere
  PivotRule pivots{};
};

/// Refinement ends at ‖b − Kx‖∞ ≤ absolute + relative·‖b‖∞, or when it stops gaining.
struct Refinement {
  int max_steps = 5;  ///< 0 is a bare solve, with no residual computed
  double relative = 1e-12;
  double absolute = 0;
};

/// A typical interior-point or Newton run.
inline constexpr int many_factorizations = 20;

/// When the factor's memory and index maps are made. The ordering is chosen at once in any case.
enum class LayOut { at_once, on_request };

/// A sparse quasi-definite matrix of fixed pattern, with its factor. After the first
/// factorization nothing allocates.
class SymmetricSystem {
 public:
  /// `upper` is a compressed, sorted upper triangle with its whole diagonal, which is therefore the
  /// last entry of each column. It is analyzed at once. The partition outlives it; in a team,
  /// only bare solves are whole, and `multiply` gives this member's part.
  SymmetricSystem(SparseMatrix&& upper, Signs signs, Context& context,
                  int expected_factorizations = many_factorizations,
                  const Partition& partition = uncut(), LayOut when = LayOut::at_once);

  /// Completes the analysis, if that is still to do. It must precede `factor`.
  void lay_out();

  [[nodiscard]] Index size() const { return upper_.cols(); }
  [[nodiscard]] int threads() const { return context_.threads(); }
  [[nodiscard]] const SparseMatrix& upper() const { return upper_; }
  [[nodiscard]] const Signs& signs() const { return signs_; }
  [[nodiscard]] const FactorSummary& summary() const { return plan_.summary; }

  /// Of the last factorization, in the matrix's own order.
  void pivots(VectorView diagonal) const { factorization_->pivots(diagonal); }

  /// The values of `upper`, to rewrite at once, before anything else is called.
  [[nodiscard]] std::span<double> values() {
    rewritten_ = stale_diagonal_ = true;
    return {upper_.valuePtr(), static_cast<std::size_t>(upper_.nonZeros())};
  }
  [[nodiscard]] double& diagonal(Index j) { return values()[upper_.outerIndexPtr()[j + 1] - 1]; }

  /// Factors the regularized matrix; `values` keep the unregularized one.
  PivotCounts factor(const Regularization& regularization = {});

  /// Solves Kx = b, refining against the unregularized matrix. Returns ‖b − Kx‖∞ / ‖b‖∞, which is
  /// NaN after a breakdown, and 0 for a bare solve. b and x must not overlap.
  double solve(ConstVectorView b, VectorView x, const Refinement& refinement = {});

  /// Improves a solution that is already there, and returns the same measure.
  double refine(ConstVectorView b, VectorView x, const Refinement& refinement);

  /// Overwrites each column b of B with its bare solve, in one pass over the factor.
  void solve_in_place(Eigen::Ref<Matrix> B);

  /// y = Kx.
  void multiply(ConstVectorView x, VectorView y);

  /// Added to the diagonal of `upper`, and zero at first. Changing only this spares a factorization
  /// a pass over the matrix.
  [[nodiscard]] Vector& added_diagonal() { return added_diagonal_; }

  /// That of `upper` alone.
  [[nodiscard]] const Vector& own_diagonal();

 protected:
  [[nodiscard]] LongColumns<double>& long_columns() { return long_columns_; }

 private:
  double residual_of(ConstVectorView b, ConstVectorView x, Vector& residual);

  Context& context_;
  const Partition& partition_;
  SparseMatrix upper_;
  Signs signs_;
  FactorPlan plan_;  // only its summary outlasts the layout
  std::unique_ptr<Factorization> factorization_;
  LongColumns<double> long_columns_;
  Vector own_diagonal_;
  Vector added_diagonal_;
  bool rewritten_ = true;  // since the last factorization
  bool stale_diagonal_ = true;
  Vector residual_;
  Vector trial_;
};

}  // namespace saddle::internal
