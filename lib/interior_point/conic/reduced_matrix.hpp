#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "cones/product_cone.hpp"
#include "interior_point/conic/dense_system.hpp"
#include "interior_point/conic/reduction.hpp"
#include "interior_point/conic/schur_block.hpp"
#include "interior_point/conic/square_root_factor.hpp"
#include "kkt/symmetric_system.hpp"

namespace saddle::internal::conic {

/// What the regularization follows.
struct Shifts {
  double balance = 1;      ///< how much larger the variables are than the multipliers
  bool diverging = false;  ///< whether the iterates are running off along a proof
  bool cautious = false;   ///< trades accuracy for stability
};

/// The matrix of a Reduction's unknowns, where f marks the folded rows and k the kept ones:
///
///     ⎡ P + T_fᵀM_fT_f       C_kᵀ     ⎤
///     ⎣      C_k         −T_kᵀM_kT_k  ⎦
///
/// A large second-order cone, with M = diag(d) + uuᵀ − vvᵀ, adds one row for u and one for v.
class ReducedMatrix {
 public:
  /// Keeps the system in `system`, and keeps its analysis if it already has this pattern.
  ReducedMatrix(const SlackForm& form, const Reduction& reduction,
                std::unique_ptr<SymmetricSystem>& system, Context& context);

  [[nodiscard]] Index size() const { return std::ssize(signs_); }

  /// The modelled costs of a solve, and of a factorization with the blocks' assembly.
  [[nodiscard]] FactorSummary costs() const;

  /// Factors the regularized matrix at the cones' scaling.
  void factor(ProductCone& cones, const Shifts& shifts);

  void solve_in_place(Eigen::Ref<Matrix> B);

  /// Adds a larger share of its diagonal to the matrix from now on, if the last factorization had
  /// to replace pivots. False if it did not, or the share is at its limit.
  [[nodiscard]] bool raise_diagonal();

  /// Likewise for the two shifts of an indefinite matrix, for a while.
  [[nodiscard]] bool raise_shifts();

  /// Whether rounding made the last usual factorization indefinite.
  [[nodiscard]] bool broke_down() const { return broke_down_; }

  /// Turns to a SquareRootFactor from the next factorization on. False if it has, or cannot.
  [[nodiscard]] bool use_square_root();
  void use_usual_factor();

 private:
  // Adds coefficient × scaling_[entry] to the value at `position`.
  struct Term {
    int position;
    int entry;
    double coefficient;
  };

  // The same before the pattern is known, with the entry −1 for a constant.
  struct Addend {
    int row;
    int column;
    int entry;
    double coefficient;
  };

  void list_constants(const SlackForm& form, const Reduction& reduction);
  void list_cones(const SlackForm& form, const Reduction& reduction);
  void list_dense_cone(const SparseMatrix& Tt, Index first, Index size, Index entry, double sign);
  void list_low_rank_cone(const Reduction& reduction, Index first, Index size, Index entry);
  [[nodiscard]] SparseMatrix pattern() const;
  [[nodiscard]] bool is_definite() const;
  [[nodiscard]] bool is_dense() const;
  void place_addends();
  void assemble(ProductCone& cones);
  [[nodiscard]] std::size_t add_small_blocks(const ProductCone& cones, std::size_t first);

  Context& context_;
  const SparseMatrix& T_;
  Index reduced_size_;
  Signs signs_;
  std::vector<Addend> addends_;
  std::vector<SchurBlock> blocks_;
  Vector batch_;  // the entries of some small blocks
  std::vector<Index> batch_starts_;
  std::vector<double> block_signs_;
  std::vector<Index> block_rows_;  // the first of each
  Index semidefinite_rows_ = 0;
  std::optional<SquareRootFactor> root_;
  bool broke_down_ = false;
  double boost_ = 1;  // of an indefinite matrix's shifts
  double share_ = 0;
  std::vector<Term> terms_;
  Vector scaling_;                     // as `write_scaling` gives it, and then 1
  SymmetricSystem* system_ = nullptr;  // or else the dense one
  std::optional<DenseSystem> dense_;
};

}  // namespace saddle::internal::conic
