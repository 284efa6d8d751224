// A problem in the terms of the Conic Benchmark Format (H. A. Friberg, Math. Prog. Comp. 8, 2016).
#pragma once

#include <string_view>
#include <vector>

#include "io/file_terms.hpp"
#include "saddle/io.hpp"

namespace saddle::internal::cbf {

/// The format has no end mark, so Saddle puts these comments around the files that it writes.
inline constexpr std::string_view opening_comment = "# This file ends with a comment.";
inline constexpr std::string_view closing_comment = "\n# End";

enum class DomainKind {
  free,
  nonnegative,
  nonpositive,
  zero,
  quadratic,
  rotated_quadratic,
  exponential,       ///< s₁ ≥ s₂·exp(s₃/s₂)
  dual_exponential,  ///< s₁ ≥ −s₃·exp(s₂/s₃ − 1)
  power,             ///< ∏ sᵢ^aᵢ ≥ the norm of the other entries
  dual_power,        ///< ∏ (sᵢ/aᵢ)^aᵢ ≥ the norm of the other entries
  half_power,        ///< ∏ sᵢ^aᵢ ≥ the last entry
  dual_half_power,   ///< ∏ (sᵢ/aᵢ)^aᵢ ≥ minus the last entry ≥ 0
  one_norm,          ///< s₁ ≥ the 1-norm of the other entries
  infinity_norm,
  packed_semidefinite,  ///< the lower triangle by columns, off-diagonals times √2
};

/// The cone of some consecutive variables or rows.
struct Domain {
  DomainKind kind = DomainKind::free;
  Index size = 0;
  std::vector<double> weights{};  ///< a power cone's a, which adds up to 1
};

/// The columns are the scalar variables, then the packed matrix variables.
struct Model {
  Sense sense = Sense::minimize;
  Index variables = 0;
  Index rows = 0;
  std::vector<Domain> variable_domains;
  std::vector<Domain> row_domains;
  std::vector<MatrixBlock> matrix_variables;
  std::vector<MatrixBlock> matrix_constraints;

  Vector costs;
  double constant = 0;
  SparseMatrix rows_transposed;  ///< a column for each scalar row
  Vector offsets;
  SparseMatrix matrix_rows;  ///< the packed matrix constraints
  Vector matrix_offsets;
};

/// Linear domains become rows and bounds, and the others cones.
[[nodiscard]] ProblemFile translated(const Model& model);

}  // namespace saddle::internal::cbf
