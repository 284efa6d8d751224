// Checks on a NonlinearProgram, and the way from its patterns to compressed columns.
#pragma once

#include <array>
#include <vector>

#include "saddle/nonlinear_program.hpp"
#include "saddle/quadratic_program.hpp"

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

/// The linear rows and the bounds alone, in standard form, with no objective.
[[nodiscard]] QuadraticProgram linear_relaxation(const NonlinearProgram& checked);

/// Where a matrix stores each entry of a pattern.
struct Slots {
  std::vector<int>
      first;  ///< for each entry of the pattern; −1 if an earlier one has the same slot
  std::vector<std::array<int, 2>> repeats;  ///< each of those, and its slot
};

[[nodiscard]] Slots slots_of(const Pattern& pattern, const SparseMatrix& matrix);

/// Stores each value in its slot, adding those that share one.
void scatter(const Vector& values, const Slots& slots, SparseMatrix& matrix, int threads);

}  // namespace saddle::internal
