#pragma once

#include <memory>
#include <optional>

#include "core/context.hpp"
#include "core/separable/team.hpp"
#include "kkt/kkt_system.hpp"
#include "linalg/column_sum.hpp"
#include "saddle/functions.hpp"
#include "smooth/krylov.hpp"

namespace saddle::internal {

/// Solves (K + σI)x = b again and again, for a semidefinite K and a σ > 0 that seldom changes.
///
/// A small or dense K gets a dense Cholesky factor. Otherwise conjugate gradients run, with a
/// sparse factor as the preconditioner where one is affordable (so that one step is enough), and
/// with the diagonal where not.
class ShiftedSystem {
 public:
  enum class Form {
    matrix,  ///< K = M, full and symmetric
    gram,    ///< K = MMᵀ, summed over the team
  };

  /// M is compressed and sorted, and must outlive this.
  ShiftedSystem(const SparseMatrix& M, Form form, functions::LinearSolver solver,
                Team& team = Team::alone());

  /// Takes the limits of a new solve, and clears the statistics.
  void prepare(const BlockSettings& settings);

  /// Improves x until ‖b − (K + σI)x‖∞ ≤ tolerance, or time is up, and returns that norm.
  double solve(double shift, ConstVectorView b, VectorView x, double tolerance);

  /// The diagonal of K.
  [[nodiscard]] const Vector& diagonal();

  void add_statistics(Statistics& total) const { add_work(context_.statistics, total); }

 private:
  [[nodiscard]] bool suits_dense_factor() const;
  void assemble_dense();
  void factor_dense();
  void consider_sparse_factor();
  void analyze_sparse();
  void factor_sparse();
  double solve_dense(ConstVectorView b, VectorView x);
  double iterate(ConstVectorView b, VectorView x, double tolerance);
  void multiply(ConstVectorView x, VectorView y);
  void precondition(const Vector& r, Vector& z);

  const SparseMatrix& M_;
  Form form_;
  functions::LinearSolver solver_;
  Team& team_;
  Context context_;
  double shift_ = 0;  // of the factor
  Vector diagonal_;

  Matrix dense_;  // the factor in the lower triangle, and K above it

  struct Iterative {
    Iterative(const SparseMatrix& M, Form form);
    std::optional<ColumnSum> columns;
    ConjugateGradients gradients;
    Vector residual;
    std::unique_ptr<KktSystem> analyzed;  // until it is worth factoring
    std::unique_ptr<KktSystem> kkt;
    Vector kkt_right;
    Index slow_steps = 0;
    double analysis_cost;
    bool analysis_tried = false;
  };
  std::unique_ptr<Iterative> iterative_;
};

}  // namespace saddle::internal
