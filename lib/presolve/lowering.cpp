#include "presolve/lowering.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/error.hpp"
#include "core/packing.hpp"
#include "core/validation.hpp"
#include "kkt/kkt_system.hpp"
#include "linalg/csc.hpp"
#include "linalg/square_root.hpp"
#include "presolve/block_splitting.hpp"

namespace saddle::internal {
namespace {

// The rows of G, sorted into linear rows and cones.
struct SortedRows {
  void add(const Cone& cone, int first) {
    const bool is_linear = cone.kind == ConeKind::zero || cone.kind == ConeKind::nonnegative ||
                           cone.size < (cone.kind == ConeKind::rotated_second_order ? 3 : 2);
    for (int i = first; i < first + cone.size; ++i) (is_linear ? linear : conic).push_back(i);
    if (!is_linear) cones.push_back(cone);
  }

  void add_block(const std::vector<int>& block, int first) {
    const auto row = [&](int i, int j) {
      return first + static_cast<int>(packed_index(block[i], block[j]));
    };
    const int order = static_cast<int>(block.size());
    if (order == 1) return linear.push_back(row(0, 0));
    if (order == 2) {
      conic.insert(conic.end(), {row(0, 0), row(1, 1), row(0, 1)});
      return cones.push_back(Cone::rotated_second_order(3));
    }
    for (int j = 0; j < order; ++j) {
      for (int i = 0; i <= j; ++i) conic.push_back(row(i, j));
    }
    cones.push_back(Cone::semidefinite(order));
  }

  std::vector<int> linear;
  std::vector<int> conic;
  std::vector<Cone> cones;
};

SortedRows sort_rows(const ConvexProgram& problem) {
  std::vector<bool> has_entries(problem.h.size());
  for (Index p = 0; p < problem.G.nonZeros(); ++p) has_entries[problem.G.innerIndexPtr()[p]] = true;
  SortedRows sorted;
  int end = 0;
  for (const Cone& cone : problem.cones) {
    const int first = std::exchange(end, end + static_cast<int>(cone.size));
    if (cone.kind != ConeKind::semidefinite) {
      sorted.add(cone, first);
      continue;
    }
    const auto present = [&](Index i) {
      return has_entries[first + i] || problem.h[first + i] != 0;
    };
    for (const auto& block : diagonal_blocks(triangle_order(cone.size), present))
      sorted.add_block(block, first);
  }
  return sorted;
}

// The cone's first two entries should be of one size at the solution.
double balance_of(const QuadraticConstraint& constraint) {
  const double root = std::sqrt(std::abs(constraint.u));
  return root > 0 && constraint.q.isZero(0) ? root : std::max(root, 1.0);
}

bool same_matrix(const SparseMatrix& a, const SparseMatrix& b) {
  return same_pattern(a, b) && (a.coeffs() == b.coeffs()).all();
}

}  // namespace

void refuse_nonconvex(const QuadraticConstraint& constraint, Index k) {
  refuse(
      "{} is not convex: its P is not positive semidefinite. Check its signs, or write it as a "
      "second-order cone if it is one, or seek a local optimum with a NonlinearProgram",
      describe(constraint, k));
}

Lowering::Lowering(const ConvexProgram& problem) : problem_(problem) {
  for (const QuadraticConstraint& constraint : problem.quadratic_constraints) {
    const std::optional<SparseMatrix> F = square_root(constraint.P.pruned());
    if (!F) refuse_nonconvex(constraint, std::ssize(lifted_));
    lifted_.push_back({.F = *F, .balance = balance_of(constraint)});
  }
  lay_out_rows(form_);
  fill_rows(form_);
}

bool Lowering::reload(bool /*matrices*/) {
  ConicForm fresh;
  lay_out_rows(fresh);
  fill_rows(fresh);
  const bool same =
      form_.cones == fresh.cones && same_matrix(form_.P, fresh.P) && same_matrix(form_.A, fresh.A);
  form_ = std::move(fresh);
  return !same;
}

// Sets all of the form but A, l and u, which it only sizes.
void Lowering::lay_out_rows(ConicForm& form) {
  SortedRows sorted = sort_rows(problem_);
  row_of_.assign(problem_.h.size(), -1);
  int rows = static_cast<int>(problem_.qp.l.size()), linear_rows = 0;
  for (const bool linear : {true, false}) {
    if (!linear) linear_rows = rows;
    for (const int i : linear ? sorted.linear : sorted.conic) row_of_[i] = rows++;
    for (std::size_t k = 0; k < lifted_.size(); ++k) {
      Lifted& lifted = lifted_[k];
      if (lifted.is_linear() != linear || std::isinf(problem_.quadratic_constraints[k].u)) continue;
      lifted.row = rows;
      rows += linear ? 1 : 2 + static_cast<int>(lifted.F.rows());
      if (!linear) sorted.cones.push_back(Cone::rotated_second_order(rows - lifted.row));
    }
  }
  const QuadraticProgram& qp = problem_.qp;
  form = {{.P = qp.P,
           .q = qp.q,
           .r = qp.r,
           .A = SparseMatrix(rows, qp.q.size()),
           .l = Vector::Zero(rows),
           .u = Vector::Constant(rows, infinity),
           .lb = qp.lb,
           .ub = qp.ub},
          std::move(sorted.cones),
          rows - linear_rows};
}

void Lowering::fill_rows(ConicForm& form) const {
  Vector &l = form.l, &u = form.u;
  l.head(problem_.qp.l.size()) = problem_.qp.l;
  u.head(problem_.qp.u.size()) = problem_.qp.u;
  Index row = 0;
  for (const Cone& cone : problem_.cones) {
    for (const Index end = row + cone.size; row < end; ++row) {
      if (row_of_[row] >= 0) l[row_of_[row]] = -problem_.h[row];
      if (cone.kind == ConeKind::zero) u[row_of_[row]] = -problem_.h[row];
    }
  }

  std::vector<Eigen::Triplet<double>> entries;
  entries.reserve(problem_.qp.A.nonZeros() + problem_.G.nonZeros());
  const auto append = [&](const SparseMatrix& matrix, const auto& new_row) {
    for (int j = 0; j < matrix.cols(); ++j) {
      for (SparseMatrix::InnerIterator it(matrix, j); it; ++it)
        entries.emplace_back(new_row(it.index()), j, it.value());
    }
  };
  append(problem_.qp.A, [](int i) { return i; });
  append(problem_.G, [&](int i) { return row_of_[i]; });
  for (std::size_t k = 0; k < lifted_.size(); ++k) {
    const Lifted& lifted = lifted_[k];
    const QuadraticConstraint& constraint = problem_.quadratic_constraints[k];
    if (lifted.row < 0) continue;
    l[lifted.row] = -constraint.u / lifted.balance;
    for (int own = 0; own < constraint.q.size(); ++own) {
      const Index j = constraint.variables[own];
      if (constraint.q[own] != 0)
        entries.emplace_back(lifted.row, j, -constraint.q[own] / lifted.balance);
      for (SparseMatrix::InnerIterator it(lifted.F, own); it; ++it) {
        entries.emplace_back(lifted.row + 2 + it.row(), j, it.value());
      }
    }
    if (!lifted.is_linear()) l[lifted.row + 1] = -lifted.balance;
  }
  form.A.setFromTriplets(entries.begin(), entries.end());
}

Point Lowering::transform(const Point& point) const {
  Point lowered{.x = point.x, .y = Vector::Zero(form_.l.size()), .z = point.z};
  lowered.y.head(point.y.size()) = point.y;
  for (Index i = 0; i < point.w.size(); ++i) {
    if (row_of_[i] >= 0) lowered.y[row_of_[i]] = -point.w[i];
  }
  for (Index k = 0; k < point.v.size(); ++k) {
    const auto& [F, balance, row] = lifted_[k];
    if (row < 0) continue;
    lowered.y[row] = -point.v[k] * balance;
    if (lifted_[k].is_linear()) continue;
    const Vector image = F * Vector(point.x(problem_.quadratic_constraints[k].variables));
    lowered.y[row + 1] = -point.v[k] * image.squaredNorm() / (2 * balance);
    lowered.y.segment(row + 2, F.rows()) = point.v[k] * image;
  }
  return lowered;
}

const Point& Lowering::restore(const Point& point, Claim claim) {
  if (claim != Claim::infeasibility) restored_.x = point.x;
  if (claim == Claim::ray) return restored_;
  if (claim == Claim::solution) restored_.z = point.z;
  restored_.y = point.y.head(problem_.qp.l.size());
  restored_.w.resize(problem_.h.size());
  for (Index i = 0; i < restored_.w.size(); ++i)
    restored_.w[i] = row_of_[i] < 0 ? 0 : -point.y[row_of_[i]];
  restored_.v.resize(std::ssize(lifted_));
  for (Index k = 0; k < restored_.v.size(); ++k) {
    restored_.v[k] = lifted_[k].row < 0 ? 0 : -point.y[lifted_[k].row] / lifted_[k].balance;
  }
  if (claim == Claim::infeasibility) find_common_tangent_point(point.y);
  return restored_;
}

// Each cone of a proof stands for a tangent at a point of its own. Tangents at the one x with
// Σ vₖPₖx = Σ Fₖᵀyₖ have the same sum of normals, and cut no less deep.
void Lowering::find_common_tangent_point(const Vector& y) {
  const Index n = problem_.qp.q.size();
  restored_.x.setZero(n);
  SparseMatrix hessian(n, n);
  std::vector<Eigen::Triplet<double>> entries;
  Vector normal = Vector::Zero(n);
  for (std::size_t k = 0; k < lifted_.size(); ++k) {
    const auto& [F, balance, row] = lifted_[k];
    if (row < 0 || lifted_[k].is_linear()) continue;
    const auto& [P, q, u, name] = problem_.quadratic_constraints[k];
    const std::vector<Index>& variables = problem_.quadratic_constraints[k].variables;
    for (Index own = 0; own < q.size(); ++own) {
      normal[variables[own]] += Csc(F).dot(own, &y[row + 2]);
      for (SparseMatrix::InnerIterator it(P, own); it; ++it) {
        entries.emplace_back(variables[it.row()], variables[own],
                             std::max(restored_.v[k], 0.0) * it.value());
      }
    }
  }
  hessian.setFromTriplets(entries.begin(), entries.end());
  if (normal.isZero(0)) return;

  constexpr double shift = 1e-12;  // of the unit diagonal, since the sum may be singular
  const Vector unit =
      Vector(hessian.diagonal()).unaryExpr([](double d) { return d > 0 ? 1 / std::sqrt(d) : 0; });
  scale(hessian, unit, unit);
  Context side_calculation({.threads = 1});
  KktSystem system(hessian, SparseMatrix(0, n), side_calculation, 1);
  system.factor({.positive = shift});
  system.solve(unit.cwiseProduct(normal), restored_.x, {.relative = 0});
  restored_.x.array() *= unit.array();
}

}  // namespace saddle::internal
