#include "io/quadratic_cones.hpp"

#include "core/quadratic_constraint.hpp"
#include "linalg/square_root.hpp"

namespace saddle::internal {
namespace {

// +1 for a variable that is never negative, −1 for one that is never positive, and otherwise 0.
double fixed_sign(Index j, const Vector& lb, const Vector& ub) {
  return lb[j] >= 0 ? 1 : ub[j] <= 0 ? -1 : 0;
}

// The heads: a variable whose only entry in P is a negative square, or two whose only one is their
// product, with the sign that makes it negative.
FileEntries find_heads(const SparseMatrix& P, const Vector& lb, const Vector& ub) {
  for (int j = 0; j < P.cols(); ++j) {
    if (P.col(j).nonZeros() != 1) continue;
    const SparseMatrix::InnerIterator only(P, j);
    const int i = only.index();
    const double sign = fixed_sign(j, lb, ub), other_sign = fixed_sign(i, lb, ub);
    if (P.col(i).nonZeros() != 1 || !(sign * other_sign * only.value() < 0)) continue;
    const double size = std::abs(only.value());
    if (i == j) return {{0, j, sign * std::sqrt(size)}};
    return {{0, j, sign * size}, {1, i, other_sign}};
  }
  return {};
}

}  // namespace

std::optional<ConeRows> as_cone(const QuadraticConstraint& constraint, const Vector& lb,
                                const Vector& ub) {
  if (constraint.u > 0 || !constraint.q.isZero(0)) return std::nullopt;
  FileEntries entries =
      find_heads(constraint.P, lb(constraint.variables), ub(constraint.variables));
  if (entries.empty()) return std::nullopt;
  SparseMatrix rest = constraint.P;
  rest.prune([&](Index /*i*/, Index j, double /*value*/) {
    return j != entries.front().column && j != entries.back().column;
  });
  const std::optional<SparseMatrix> F = square_root(rest);
  if (!F) return std::nullopt;

  const int heads = static_cast<int>(entries.size());
  append_rows(entries, *F, heads);
  Vector h = Vector::Zero(heads + F->rows() + (constraint.u < 0 ? 1 : 0));
  if (constraint.u < 0) h[h.size() - 1] = std::sqrt(-2 * constraint.u);
  for (FileEntry& entry : entries)
    entry.column = static_cast<int>(constraint.variables[entry.column]);
  return ConeRows{heads == 1 ? Cone::second_order(h.size()) : Cone::rotated_second_order(h.size()),
                  entries, h};
}

std::optional<QuadraticConstraint> as_quadratic(const Cone& cone, const SparseMatrix& by_rows,
                                                const Vector& h, const Vector& lb,
                                                const Vector& ub) {
  if (cone.kind != ConeKind::second_order && cone.kind != ConeKind::rotated_second_order)
    return std::nullopt;
  const int heads = cone.kind == ConeKind::second_order ? 1 : 2;
  FileEntries signature;
  for (int i = 0; i < cone.size; ++i) {
    signature.push_back({i < heads ? heads - 1 - i : i, i, i < heads ? -1.0 : 1.0});
    if (i >= heads) continue;
    const SparseMatrix::InnerIterator only(by_rows, i);
    if (by_rows.col(i).nonZeros() != 1 || h[i] != 0 ||
        !(fixed_sign(only.index(), lb, ub) * only.value() > 0)) {
      return std::nullopt;
    }
  }
  const QuadraticConstraint constraint = checked_constraint(
      {.P = by_rows *
            (assembled(signature, cone.size, cone.size) * SparseMatrix(by_rows.transpose())),
       .q = by_rows * h,
       .u = 0 - h.squaredNorm() / 2},
      0, lb.size(), Storage::full);
  return as_cone(constraint, lb, ub) ? std::optional(constraint) : std::nullopt;
}

}  // namespace saddle::internal
