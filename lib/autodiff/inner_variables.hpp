#pragma once

#include "autodiff/separation.hpp"
#include "smooth/problem_form.hpp"

namespace saddle::internal::autodiff {

/// The rows of affine formulas, as Ax + constants.
struct AffineMap {
  SparseMatrix A;
  Vector constants;
};

[[nodiscard]] AffineMap affine_map(const Graph& graph, std::span<const Formula* const> formulas,
                                   Index variables);

/// Takes a derivative in ξ = Ex + e, the variables followed by the inner ones, to one in x: J·E, or
/// the upper triangle of Eᵀ·H·E. With no inner variables it passes the entries through.
class ChainRule {
 public:
  enum class Kind { jacobian, hessian };

  ChainRule() = default;
  ChainRule(Kind kind, Pattern in_xi, Index rows, const SparseMatrix& E);

  /// Of the result. It is given away.
  [[nodiscard]] Pattern take_pattern() { return std::move(pattern_); }

  /// Where to put the derivative in ξ, for a result that `finish` leaves in `out`.
  [[nodiscard]] double* input(double* out) { return E_.rows() == 0 ? out : entries_.data(); }
  void finish(double* out, int threads);

  /// At least the number of entries in the Hessian for x.
  [[nodiscard]] static double hessian_entries(const Pattern& in_xi, const SparseMatrix& E);

 private:
  void multiply(const SparseMatrix& A, const SparseMatrix& B, const SparseMatrix& pattern,
                bool upper, double* out, int threads);

  Kind kind_ = Kind::jacobian;
  Pattern pattern_;
  SparseMatrix E_, transposed_E_;
  Vector entries_;
  Slots slots_;
  SparseMatrix in_xi_, half_way_, result_;
  std::vector<double> columns_;  // a dense one for each thread, zero between uses
};

}  // namespace saddle::internal::autodiff
