// Checks on the caller's data, and the standard form that every method may rely on.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "saddle/quadratic_program.hpp"

namespace saddle::internal {

/// `size` finite numbers; zeros if omitted.
[[nodiscard]] Vector checked_vector(const Vector& values, Index size, std::string_view name);

/// `size` bounds, magnitudes from 1e20 up made infinite; `absent` (±infinity) if omitted.
[[nodiscard]] Vector checked_bounds(const Vector& values, Index size, double absent,
                                    std::string_view name);

/// A finite matrix, compressed and sorted, repeated entries summed; zero if omitted. Explicit zeros
/// stay in the pattern.
[[nodiscard]] SparseMatrix checked_matrix(const SparseMatrix& matrix, Index rows, Index columns,
                                          std::string_view name);

/// The same, as a full matrix that is exactly symmetric in pattern and values.
[[nodiscard]] SparseMatrix checked_symmetric(const SparseMatrix& matrix, Index size,
                                             Storage storage, std::string_view name);

/// The standard form: a minimization (a maximization is negated), with every part present and
/// checked as above, and without names. Crossed bounds pass: they are a status, not an error.
[[nodiscard]] QuadraticProgram standard_form(const QuadraticProgram& problem);

/// Whether two compressed, sorted matrices have the same shape and entries, values aside.
[[nodiscard]] bool same_pattern(const SparseMatrix& a, const SparseMatrix& b);

/// "row 3", or "row 'demand'" where there are names.
[[nodiscard]] std::string describe(std::string_view kind, Index index,
                                   const std::vector<std::string>& names);

}  // namespace saddle::internal
