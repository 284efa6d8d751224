#include "smooth/problem_form.hpp"

#include <algorithm>
#include <utility>

#include "core/error.hpp"
#include "core/validation.hpp"
#include "linalg/csc.hpp"
#include "linalg/passes.hpp"
#include "smooth/box.hpp"

namespace saddle::internal {
namespace {

// A derivative with more entries than this is not dense by intent: its pattern was forgotten.
constexpr double most_dense_entries = 5e7;

void require_inside(const Pattern& pattern, Index rows, Index columns, std::string_view name) {
  for (std::size_t k = 0; k < pattern.size(); ++k) {
    const auto [i, j] = pattern[k];
    if (i < 0 || i >= rows || j < 0 || j >= columns) {
      refuse("{}[{}] is ({}, {}), outside a matrix of {} by {}; indices start at 0", name, k, i, j,
             rows, columns);
    }
  }
}

void move_to_upper_triangle(Pattern& pattern) {
  const auto above = std::ranges::find_if(pattern, [](auto e) { return e.row < e.column; });
  const auto below = std::ranges::find_if(pattern, [](auto e) { return e.row > e.column; });
  if (above != pattern.end() && below != pattern.end()) {
    refuse("hessian_pattern has ({}, {}) above the diagonal and ({}, {}) below; give one triangle",
           above->row, above->column, below->row, below->column);
  }
  for (auto& [row, column] : pattern) {
    if (row > column) std::swap(row, column);
  }
}

void require_callbacks(const NonlinearProgram& problem, Index nonlinear_rows) {
  if (!problem.objective) refuse("objective is not set; to seek a feasible point, return 0");
  if (problem.constraints && nonlinear_rows <= 0) {
    refuse("constraints is set, but l and u have no rows for it; they hold its rows, then A's");
  }
  if (!problem.constraints && nonlinear_rows > 0) {
    refuse("l and u have {} rows beyond those of A, but constraints is not set", nonlinear_rows);
  }
  if (problem.jacobian && !problem.constraints) refuse("jacobian is set, but constraints is not");
  if (problem.terms < 0 || (problem.terms > 0) != static_cast<bool>(problem.batch_gradient)) {
    refuse("terms is {}; a finite sum needs both batch_gradient and a positive number of terms",
           problem.terms);
  }
}

void require_fitting_regularizer(const NonlinearProgram& problem) {
  if (problem.l.size() > 0 || !Box{problem.lb, problem.ub}.is_whole_space()) {
    refuse("a regularizer cannot be combined with rows or bounds; make them part of the function");
  }
  const Index size = problem.regularizer->size().value_or(problem.variables);
  if (size != problem.variables) {
    refuse("regularizer takes {} variables, but the problem has {}", size, problem.variables);
  }
}

void require_modest(double entries, std::string_view name) {
  if (entries > most_dense_entries) {
    refuse("{} is empty, which stands for all {:.3g} entries; list those that may be nonzero", name,
           entries);
  }
}

}  // namespace

NonlinearProgram checked_problem(const NonlinearProgram& problem) {
  const Index n = problem.variables;
  if (n <= 0 || n > std::numeric_limits<int>::max()) {
    refuse("variables is {}; set it to the size of x", n);
  }
  const Index m = std::max({problem.l.size(), problem.u.size(), problem.A.rows()});
  const Index nonlinear_rows = m - problem.A.rows();
  require_callbacks(problem, nonlinear_rows);
  require_inside(problem.jacobian_pattern, nonlinear_rows, n, "jacobian_pattern");
  require_inside(problem.hessian_pattern, n, n, "hessian_pattern");

  NonlinearProgram checked = problem;
  checked.A = checked_matrix(problem.A, problem.A.rows(), n, "A");
  checked.l = checked_bounds(problem.l, m, -infinity, "l");
  checked.u = checked_bounds(problem.u, m, infinity, "u");
  checked.lb = checked_bounds(problem.lb, n, -infinity, "lb");
  checked.ub = checked_bounds(problem.ub, n, infinity, "ub");
  if (!problem.regularizer.absent()) require_fitting_regularizer(checked);
  move_to_upper_triangle(checked.hessian_pattern);
  return checked;
}

Pattern whole_matrix(Index rows, Index columns) {
  require_modest(static_cast<double>(rows) * static_cast<double>(columns), "jacobian_pattern");
  Pattern pattern;
  pattern.reserve(rows * columns);
  for (Index i = 0; i < rows; ++i) {
    for (Index j = 0; j < columns; ++j) pattern.push_back({i, j});
  }
  return pattern;
}

Pattern whole_triangle(Index order) {
  const Index entries = order * (order + 1) / 2;
  require_modest(static_cast<double>(entries), "hessian_pattern");
  Pattern pattern;
  pattern.reserve(entries);
  for (Index j = 0; j < order; ++j) {
    for (Index i = 0; i <= j; ++i) pattern.push_back({i, j});
  }
  return pattern;
}

Pattern pattern_of(const SparseMatrix& matrix) {
  Pattern pattern;
  pattern.reserve(matrix.nonZeros());
  for (Index j = 0; j < matrix.cols(); ++j) {
    for (SparseMatrix::InnerIterator it(matrix, j); it; ++it) pattern.push_back({it.row(), j});
  }
  return pattern;
}

SparseMatrix assemble(const Pattern& pattern, Index rows, const SparseMatrix& below) {
  std::vector<Eigen::Triplet<double>> entries;
  entries.reserve(pattern.size() + below.nonZeros());
  for (const auto& [i, j] : pattern) entries.emplace_back(i, j, 0.0);
  for (Index j = 0; j < below.cols(); ++j) {
    for (SparseMatrix::InnerIterator it(below, j); it; ++it) {
      entries.emplace_back(rows + it.row(), j, it.value());
    }
  }
  SparseMatrix matrix(rows + below.rows(), below.cols());
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

QuadraticProgram linear_relaxation(const NonlinearProgram& checked) {
  const Index n = checked.variables;
  const Index rows = checked.A.rows();
  return {.P = SparseMatrix(n, n),
          .q = Vector::Zero(n),
          .A = checked.A,
          .l = checked.l.tail(rows),
          .u = checked.u.tail(rows),
          .lb = checked.lb,
          .ub = checked.ub};
}

Slots slots_of(const Pattern& pattern, const SparseMatrix& matrix) {
  const Csc csc(matrix);
  Slots slots{.first = std::vector<int>(pattern.size(), -1), .repeats = {}};
  std::vector<bool> taken(matrix.nonZeros());
  for (int k = 0; k < std::ssize(pattern); ++k) {
    const auto [i, j] = pattern[k];
    const int* found = std::lower_bound(csc.row + csc.start[j], csc.row + csc.start[j + 1], i);
    const auto slot = static_cast<int>(found - csc.row);
    if (taken[slot]) {
      slots.repeats.push_back({k, slot});
    } else {
      slots.first[k] = slot;
    }
    taken[slot] = true;
  }
  return slots;
}

void scatter(const Vector& values, const Slots& slots, SparseMatrix& matrix, int threads) {
  double* stored = matrix.valuePtr();
  pass::each(threads, values.size(), [&](Index k) {
    if (slots.first[k] >= 0) stored[slots.first[k]] = values[k];
  });
  for (const auto [k, slot] : slots.repeats) stored[slot] += values[k];
}

}  // namespace saddle::internal
