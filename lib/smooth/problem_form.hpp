// Checks on a NonlinearProgram, and the way from its patterns to compressed columns.
#pragma once

#include <vector>

#include "saddle/nonlinear_program.hpp"

namespace saddle::internal {

/// The same problem with l, u, lb, ub and A at full size, and the Hessian's pattern in the upper
/// triangle. Empty patterns stay empty.
[[nodiscard]] NonlinearProgram checked_problem(const NonlinearProgram& problem);

/// What an empty pattern stands for. The lower triangle by rows is the upper one by columns.
[[nodiscard]] Pattern whole_matrix(Index rows, Index columns);
[[nodiscard]] Pattern whole_triangle(Index order);

/// The entries of a matrix, in the order in which it stores them.
[[nodiscard]] Pattern pattern_of(const SparseMatrix& matrix);

/// Explicit zeros on the pattern in the first `rows` rows, and then the rows of `below`.
[[nodiscard]] SparseMatrix assemble(const Pattern& pattern, Index rows, const SparseMatrix& below);

/// Where the matrix stores each entry of the pattern.
[[nodiscard]] std::vector<int> slots_of(const Pattern& pattern, const SparseMatrix& matrix);

/// Stores values[k] at slots[k], adding those that share a slot.
void scatter(const Vector& values, const std::vector<int>& slots, SparseMatrix& matrix);

}  // namespace saddle::internal
