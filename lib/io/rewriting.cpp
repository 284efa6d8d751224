#include "io/rewriting.hpp"

#include <cmath>
#include <span>

#include "core/convex_program.hpp"
#include "core/error.hpp"
#include "io/entries.hpp"
#include "io/quadratic_cones.hpp"
#include "linalg/square_root.hpp"

namespace saddle::internal {
namespace {

/// Collects the rows of Gx + h, and their cones.
class ConicRows {
 public:
  /// lower ≤ aᵀx ≤ upper, where a is a column of `normals`.
  void add_range(const SparseMatrix& normals, Index column, double lower, double upper) {
    const auto add_side = [&](Cone cone, double sign, double bound) {
      for (SparseMatrix::InnerIterator it(normals, column); it; ++it)
        add_entry(it.row(), sign * it.value());
      h_.push_back(0 - sign * bound);
      cones_.push_back(cone);
    };
    if (lower == upper) return add_side(Cone::zero(1), 1, lower);
    if (std::isfinite(lower)) add_side(Cone::nonnegative(1), 1, lower);
    if (std::isfinite(upper)) add_side(Cone::nonnegative(1), -1, upper);
  }

  void add_cones(const SparseMatrix& G, const Vector& h, const std::vector<Cone>& cones) {
    append_rows(G_, G, std::ssize(h_));
    h_.insert(h_.end(), h.begin(), h.end());
    cones_.insert(cones_.end(), cones.begin(), cones.end());
  }

  /// ½‖Rx‖² + qᵀx ≤ u is (u − qᵀx, 1, Rx) in the rotated cone.
  void add_quadratic(const QuadraticConstraint& compact, std::string_view what) {
    const auto& [P, q, u, name] = compact;
    const std::vector<Index>& variables = compact.variables;
    const std::size_t first_entry = G_.size();
    const std::optional<SparseMatrix> root = square_root(P);
    if (!root)
      refuse("{} is not convex, so no cone can stand for it; write an MPS or LP file", what);
    for (Index j = 0; j < q.size(); ++j) {
      if (q[j] != 0) add_entry(j, -q[j]);
    }
    h_.insert(h_.end(), {u, 1});
    add_cones(*root, Vector::Zero(root->rows()), {Cone::rotated_second_order(2 + root->rows())});
    for (FileEntry& entry : std::span(G_).subspan(first_entry)) {
      entry.column = static_cast<int>(variables[entry.column]);
    }
  }

  void store_in(ConeProgram& problem) const {
    problem.G = assembled(G_, std::ssize(h_), problem.q.size());
    problem.h = Eigen::Map<const Vector>(h_.data(), std::ssize(h_));
    problem.cones = cones_;
  }

 private:
  void add_entry(Index column, double value) {
    G_.push_back({static_cast<int>(h_.size()), static_cast<int>(column), value});
  }

  FileEntries G_;
  std::vector<double> h_;
  std::vector<Cone> cones_;
};

}  // namespace

ConeProgram completed(const ConeProgram& problem) {
  auto [qp, constant, G, h, cones, turns, quadratic_constraints] = ConvexProgram(problem);
  std::erase_if(quadratic_constraints,
                [](const auto& constraint) { return constraint.u == infinity; });
  const double sign = problem.sense == Sense::maximize ? -1 : 1;
  return {.P = sign * qp.P,
          .q = sign * qp.q,
          .r = sign * constant,
          .A = qp.A,
          .l = qp.l,
          .u = qp.u,
          .lb = qp.lb,
          .ub = qp.ub,
          .G = G,
          .h = h,
          .cones = cones,
          .quadratic_constraints = quadratic_constraints,
          .sense = problem.sense,
          .names = problem.names};
}

ConeProgram without_cones(ConeProgram problem) {
  if (problem.cones.empty()) return problem;
  const SparseMatrix by_rows = problem.G.transpose();
  std::vector<double> l(problem.l.begin(), problem.l.end()), u(problem.u.begin(), problem.u.end());
  FileEntries entries;
  append_rows(entries, problem.A, 0);
  for_each_cone(problem.cones, 0, [&](const Cone& cone, Index first) {
    const SparseMatrix rows = by_rows.middleCols(first, cone.size);
    const Vector h = problem.h.segment(first, cone.size);
    if (is_polyhedral(cone) || cone.size <= 1) {
      append_rows(entries, SparseMatrix(rows.transpose()), std::ssize(l));
      for (const double constant : h) {
        l.push_back(-constant);
        u.push_back(cone.kind == ConeKind::zero ? -constant : infinity);
      }
    } else if (auto constraint = as_quadratic(cone, rows, h, problem.lb, problem.ub)) {
      problem.quadratic_constraints.push_back(std::move(*constraint));
    } else {
      refuse("cone {} is not linear, so MPS and LP files cannot hold it; write a CBF file",
             &cone - problem.cones.data());
    }
  });
  problem.A = assembled(entries, std::ssize(l), problem.q.size());
  problem.l = Eigen::Map<const Vector>(l.data(), std::ssize(l));
  problem.u = Eigen::Map<const Vector>(u.data(), std::ssize(u));
  problem.G.resize(0, problem.q.size());
  problem.h.resize(0);
  problem.cones.clear();
  return problem;
}

ConeProgram in_conic_form(const ConeProgram& problem, SignBounds signs) {
  const Index n = problem.q.size();
  const Index columns = problem.P.nonZeros() > 0 ? n + 1 : n;
  ConeProgram conic{.q = Vector::Zero(columns),
                    .r = problem.r,
                    .lb = Vector::Constant(columns, -infinity),
                    .ub = Vector::Constant(columns, infinity),
                    .sense = problem.sense};
  conic.q.head(n) = problem.q;

  ConicRows rows;
  const SparseMatrix by_rows = problem.A.transpose();
  for (Index i = 0; i < by_rows.cols(); ++i) rows.add_range(by_rows, i, problem.l[i], problem.u[i]);
  SparseMatrix identity(n, n);
  identity.setIdentity();
  for (Index j = 0; j < n; ++j) {
    double lower = problem.lb[j];
    double upper = problem.ub[j];
    if (signs == SignBounds::keep && lower == 0) std::swap(lower, conic.lb[j]);
    if (signs == SignBounds::keep && upper == 0) std::swap(upper, conic.ub[j]);
    rows.add_range(identity, j, lower, upper);
  }
  rows.add_cones(problem.G, problem.h, problem.cones);
  for (Index k = 0; k < std::ssize(problem.quadratic_constraints); ++k) {
    rows.add_quadratic(problem.quadratic_constraints[k],
                       describe(problem.quadratic_constraints[k], k));
  }
  if (columns > n) {
    conic.q[n] = problem.sense == Sense::maximize ? -1 : 1;
    QuadraticConstraint epigraph{.P = conic.q[n] * problem.P, .q = -Vector::Unit(columns, n)};
    epigraph.P.conservativeResize(columns, columns);
    rows.add_quadratic(checked_constraint(epigraph, 0, columns, Storage::full), "the objective");
  }
  rows.store_in(conic);
  return conic;
}

}  // namespace saddle::internal
