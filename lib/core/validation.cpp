#include "core/validation.hpp"

#include <algorithm>
#include <cmath>
#include <initializer_list>

#include "core/error.hpp"

namespace saddle::internal {
namespace {

// Mirror entries may differ by this much of their size: the rounding of a product such as BᵀB.
constexpr double symmetry_tolerance = 1e-10;

bool is_omitted(const SparseMatrix& matrix) { return matrix.rows() == 0 && matrix.cols() == 0; }

Index first_nonzero(std::initializer_list<Index> sizes) {
  const auto* found = std::ranges::find_if(sizes, [](Index size) { return size != 0; });
  return found == sizes.end() ? 0 : *found;
}

void require_size(const Vector& values, Index size, std::string_view name) {
  if (values.size() != size) {
    refuse("{} has {} entries, but the rest of the problem calls for {}", name, values.size(),
           size);
  }
}

void require_names(const std::vector<std::string>& names, Index size, std::string_view kind) {
  if (!names.empty() && std::ssize(names) != size) {
    refuse("there are {} names for {} {}; name all or none", names.size(), size, kind);
  }
}

SparseMatrix sorted_copy(const SparseMatrix& matrix) {
  std::vector<Eigen::Triplet<double>> entries;
  entries.reserve(matrix.nonZeros());
  for (int j = 0; j < matrix.cols(); ++j) {
    for (SparseMatrix::InnerIterator it(matrix, j); it; ++it) {
      entries.emplace_back(it.index(), j, it.value());
    }
  }
  SparseMatrix sorted(matrix.rows(), matrix.cols());
  sorted.setFromTriplets(entries.begin(), entries.end());
  return sorted;
}

SparseMatrix mirrored(const SparseMatrix& triangle, Storage storage, std::string_view name) {
  const bool upper = storage == Storage::upper;
  SparseMatrix strict = triangle;
  for (Index j = 0; j < triangle.cols(); ++j) {
    for (SparseMatrix::InnerIterator it(strict, j); it; ++it) {
      if (it.row() == j) it.valueRef() = 0;
      if ((upper ? it.row() > j : it.row() < j) && it.value() != 0) {
        refuse("{}({}, {}) is {}, but {} was declared as its {} triangle; use Storage::full", name,
               it.row(), j, it.value(), name, upper ? "upper" : "lower");
      }
    }
  }
  return triangle + SparseMatrix(strict.transpose());
}

SparseMatrix symmetrized(const SparseMatrix& full, std::string_view name) {
  const SparseMatrix transposed = full.transpose();
  const auto values = [](const SparseMatrix& matrix) { return matrix.coeffs().matrix(); };
  if (same_pattern(full, transposed) && values(full) == values(transposed)) return full;

  const Vector root = full.diagonal().cwiseAbs().cwiseSqrt();
  const SparseMatrix difference = full - transposed;
  for (Index j = 0; j < full.cols(); ++j) {
    for (SparseMatrix::InnerIterator it(difference, j); it; ++it) {
      const Index i = it.row();
      const double size = std::max(std::abs(full.coeff(i, j)), root[i] * root[j]);
      if (std::abs(it.value()) > symmetry_tolerance * size) {
        refuse(
            "{0} is not symmetric: {0}({1}, {2}) is {3} and {0}({2}, {1}) is {4}. Give both "
            "triangles, or declare the one with Storage::upper or Storage::lower",
            name, i, j, full.coeff(i, j), full.coeff(j, i));
      }
    }
  }
  return 0.5 * (full + transposed);
}

}  // namespace

Vector checked_vector(const Vector& values, Index size, std::string_view name) {
  if (values.size() == 0) return Vector::Zero(size);
  require_size(values, size, name);
  for (Index i = 0; i < size; ++i) {
    if (!std::isfinite(values[i])) refuse("{}[{}] is {}; it must be finite", name, i, values[i]);
  }
  return values;
}

Vector checked_bounds(const Vector& values, Index size, double absent, std::string_view name) {
  if (values.size() == 0) return Vector::Constant(size, absent);
  require_size(values, size, name);
  Vector bounds = values;
  for (Index i = 0; i < size; ++i) {
    if (std::isnan(bounds[i])) refuse("{}[{}] is nan; write no bound as {}", name, i, absent);
    if (std::abs(bounds[i]) < infinite_bound) continue;
    if ((bounds[i] > 0) != (absent > 0)) {
      refuse("{}[{}] is {}, which nothing can satisfy; write no bound as {}", name, i, bounds[i],
             absent);
    }
    bounds[i] = absent;
  }
  return bounds;
}

SparseMatrix checked_matrix(const SparseMatrix& matrix, Index rows, Index columns,
                            std::string_view name) {
  if (is_omitted(matrix)) return {rows, columns};
  if (matrix.rows() != rows || matrix.cols() != columns) {
    refuse("{} is {} by {}, but the rest of the problem calls for {} by {}", name, matrix.rows(),
           matrix.cols(), rows, columns);
  }
  bool tidy = matrix.isCompressed();
  for (Index j = 0; j < columns; ++j) {
    Index previous = -1;
    for (SparseMatrix::InnerIterator it(matrix, j); it; ++it) {
      if (it.row() < 0 || it.row() >= rows) {
        refuse("column {} of {} has an entry in row {}, of {} rows", j, name, it.row(), rows);
      }
      if (!std::isfinite(it.value())) {
        refuse("{}({}, {}) is {}; it must be finite", name, it.row(), j, it.value());
      }
      tidy = tidy && it.row() > previous;
      previous = it.row();
    }
  }
  return tidy ? matrix : sorted_copy(matrix);
}

SparseMatrix checked_symmetric(const SparseMatrix& matrix, Index size, Storage storage,
                               std::string_view name) {
  SparseMatrix given = checked_matrix(matrix, size, size, name);
  if (given.nonZeros() == 0) return given;
  return storage == Storage::full ? symmetrized(given, name) : mirrored(given, storage, name);
}

QuadraticProgram standard_form(const QuadraticProgram& problem) {
  const auto& [P, q, r, A, l, u, lb, ub, sense, P_storage, names] = problem;
  const Index n = first_nonzero({q.size(), P.cols(), A.cols(), lb.size(), ub.size()});
  const Index m = is_omitted(A) && n == 0 ? first_nonzero({l.size(), u.size()}) : A.rows();
  if (!std::isfinite(r)) refuse("r is {}; it must be finite", r);
  require_names(names.variables, n, "variables");
  require_names(names.rows, m, "rows");

  QuadraticProgram standard{.P = checked_symmetric(P, n, P_storage, "P"),
                            .q = checked_vector(q, n, "q"),
                            .r = r,
                            .A = checked_matrix(A, m, n, "A"),
                            .l = checked_bounds(l, m, -infinity, "l"),
                            .u = checked_bounds(u, m, infinity, "u"),
                            .lb = checked_bounds(lb, n, -infinity, "lb"),
                            .ub = checked_bounds(ub, n, infinity, "ub")};
  if (sense == Sense::maximize) {
    standard.P *= -1;
    standard.q *= -1;
    standard.r *= -1;
  }
  return standard;
}

bool same_pattern(const SparseMatrix& a, const SparseMatrix& b) {
  return a.rows() == b.rows() && a.cols() == b.cols() && a.nonZeros() == b.nonZeros() &&
         std::equal(a.outerIndexPtr(), a.outerIndexPtr() + a.cols(), b.outerIndexPtr()) &&
         std::equal(a.innerIndexPtr(), a.innerIndexPtr() + a.nonZeros(), b.innerIndexPtr());
}

std::string describe(std::string_view kind, Index index, const std::vector<std::string>& names) {
  return index < std::ssize(names) ? fmt::format("{} '{}'", kind, names[index])
                                   : fmt::format("{} {}", kind, index);
}

}  // namespace saddle::internal
