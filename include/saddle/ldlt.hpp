// Saddle's KKT engine, for those who write their own Newton or interior-point method.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "saddle/options/factorization.hpp"
#include "saddle/types.hpp"

namespace saddle {

/// How many eigenvalues are positive, negative and zero.
struct Inertia {
  Index positive = 0;
  Index negative = 0;
  Index zero = 0;

  bool operator==(const Inertia&) const = default;
};

struct LdltOptions {
  Storage storage = Storage::full;

  /// The sign, +1 or −1, that each row's pivot should have: in a KKT matrix, +1 for variables and
  /// −1 for constraints. By default +1 where the first matrix's diagonal is positive, else −1.
  std::vector<int> signs{};

  /// Added to each diagonal entry, with its sign, relative to the largest entry of the equilibrated
  /// matrix. It stands in for pivoting; refinement then removes its effect on the solution.
  double regularization = 1e-10;

  /// Whether a pivot of the wrong sign is replaced, as an interior-point method for convex
  /// problems wants. Otherwise it is kept, and shows in the inertia.
  bool enforce_signs = false;

  int max_refinement_steps = 10;
  int threads = 0;  ///< 0 is OpenMP's default. The answer does not depend on it.
  FactorizationOptions factorization{};
};

/// LDLᵀ of a sparse symmetric matrix, without pivoting. That suits definite matrices and
/// quasi-definite ones, [H Aᵀ; A −C] with H and C positive semidefinite, in any order.
class Ldlt {
 public:
  explicit Ldlt(LdltOptions options = {});
  Ldlt(Ldlt&&) noexcept;
  Ldlt& operator=(Ldlt&&) noexcept;
  ~Ldlt();

  /// Orders the matrix and lays out its factor.
  void analyze(const SparseMatrix& K);

  /// Factors K, analyzing it first unless it has the pattern that was last analyzed.
  void factor(const SparseMatrix& K);

  /// Factors new values. A pattern other than the analyzed one throws InputError.
  void refactor(const SparseMatrix& K);

  /// Solves KX = B, for one right-hand side or several, with iterative refinement.
  [[nodiscard]] Matrix solve(const Eigen::Ref<const Matrix>& B);

  /// The largest ‖b − Kx‖∞ / ‖b‖∞ of the last solve, after equilibration. It stays large if K is
  /// singular and b is out of its range.
  [[nodiscard]] double residual() const;

  /// Of the matrix last factored. Without pivoting, which eigenvalues are zero is an estimate:
  /// those of about the regularization's size.
  [[nodiscard]] Inertia inertia() const;

  /// What the analysis chose, and what a factorization will cost.
  [[nodiscard]] FactorizationOptions choices() const;
  [[nodiscard]] std::int64_t nonzeros() const;
  [[nodiscard]] double flops() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace saddle
