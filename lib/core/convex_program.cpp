#include "core/convex_program.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "core/error.hpp"
#include "core/packing.hpp"
#include "core/validation.hpp"

namespace saddle::internal {
namespace {

void check_cone(const Cone& cone, Index index) {
  const auto [kind, size, exponent] = cone;
  if (size < 0 || size > std::numeric_limits<int>::max()) {
    refuse("cone {} has size {}; a size is a count of rows of G", index, size);
  }
  switch (kind) {
    case ConeKind::zero:
    case ConeKind::nonnegative:
    case ConeKind::second_order:
      return;
    case ConeKind::rotated_second_order:
      if (size < 2)
        refuse("cone {} is rotated, so its size must be 2 or more, not {}", index, size);
      return;
    case ConeKind::exponential:
      if (size != 3) refuse("cone {} is exponential, so its size must be 3, not {}", index, size);
      return;
    case ConeKind::power:
      if (size != 3) refuse("cone {} is a power cone, so its size must be 3, not {}", index, size);
      if (!(exponent > 0 && exponent < 1)) {
        refuse("cone {} has the exponent {}; it must lie strictly between 0 and 1", index,
               exponent);
      }
      return;
    case ConeKind::semidefinite:
      if (Cone::semidefinite(triangle_order(size)).size != size) {
        refuse(
            "cone {} is semidefinite, but its size {} is not that of a triangle; make it with "
            "Cone::semidefinite(order)",
            index, size);
      }
      return;
  }
  refuse("cone {} has the unknown kind {}", index, static_cast<int>(kind));
}

// Checks the cones against the rows that G, or else h, has. Returns their total size.
Index checked_cone_rows(const ConeProgram& problem) {
  const bool has_matrix = problem.G.rows() > 0 || problem.G.cols() > 0;
  const Index rows = has_matrix ? problem.G.rows() : problem.h.size();
  const std::string_view name = has_matrix || rows == 0 ? "G" : "h";
  Index total = 0;
  for (Index k = 0; k < std::ssize(problem.cones); ++k) {
    check_cone(problem.cones[k], k);
    const Index first = std::exchange(total, total + problem.cones[k].size);
    if (total > rows) {
      refuse(
          "cone {} takes rows {} to {}, but {} has {} rows; the cones' sizes must add up to that",
          k, first, total - 1, name, rows);
    }
  }
  if (total < rows) {
    refuse("the sizes of the {} cones add up to {}, but {} has {} rows; each row needs a cone",
           problem.cones.size(), total, name, rows);
  }
  return total;
}

QuadraticProgram quadratic_part(const ConeProgram& problem) {
  QuadraticProgram part{problem.P,     problem.q,         problem.r,    problem.A,
                        problem.l,     problem.u,         problem.lb,   problem.ub,
                        problem.sense, problem.P_storage, problem.names};
  if (part.q.size() + part.P.cols() + part.A.cols() + part.lb.size() + part.ub.size() == 0) {
    Index n = problem.G.cols();
    for (const QuadraticConstraint& constraint : problem.quadratic_constraints) {
      if (n == 0 && constraint.variables.empty())
        n = std::max(constraint.P.cols(), constraint.q.size());
    }
    part.q.setZero(n);
  }
  return part;
}

}  // namespace

ConvexProgram::ConvexProgram(const QuadraticProgram& problem) {
  QuadraticProgram standard = standard_form(problem);
  qp.P.swap(standard.P);  // Eigen's sparse matrices cannot be moved
  qp.A.swap(standard.A);
  for (const auto part :
       {&ConicForm::q, &ConicForm::l, &ConicForm::u, &ConicForm::lb, &ConicForm::ub}) {
    (qp.*part).swap(standard.*part);
  }
  constant = standard.r;
  G.resize(0, qp.q.size());
}

ConvexProgram::ConvexProgram(const ConeProgram& problem) : ConvexProgram(quadratic_part(problem)) {
  const Index n = qp.q.size(), rows = checked_cone_rows(problem);
  G = checked_matrix(problem.G, rows, n, "G");
  h = checked_vector(problem.h, rows, "h");
  cones = problem.cones;
  for (Index k = 0; k < std::ssize(problem.quadratic_constraints); ++k) {
    quadratic_constraints.push_back(
        checked_constraint(problem.quadratic_constraints[k], k, n, problem.P_storage));
  }
}

void ConvexProgram::update(const Update& update, Sense sense, Storage storage) {
  const Index n = qp.q.size();
  // A new A may have another number of rows, if its bounds come with it.
  const Index m = update.A && update.l && update.u ? update.A->rows() : qp.l.size();
  const double sign = sense == Sense::maximize ? -1 : 1;
  Update checked;
  if (update.P) checked.P = sign * checked_symmetric(*update.P, n, storage, "P");
  if (update.A) checked.A = checked_matrix(*update.A, m, n, "A");
  if (update.G) checked.G = checked_matrix(*update.G, h.size(), n, "G");
  if (update.q) checked.q = sign * checked_vector(*update.q, n, "q");
  if (update.h) checked.h = checked_vector(*update.h, h.size(), "h");
  if (update.l) checked.l = checked_bounds(*update.l, m, -infinity, "l");
  if (update.u) checked.u = checked_bounds(*update.u, m, infinity, "u");
  if (update.lb) checked.lb = checked_bounds(*update.lb, n, -infinity, "lb");
  if (update.ub) checked.ub = checked_bounds(*update.ub, n, infinity, "ub");
  if (update.r && !std::isfinite(*update.r)) refuse("r is {}; it must be finite", *update.r);

  const auto take = [](auto& part, auto& given) {
    if (given) part.swap(*given);
  };
  take(qp.P, checked.P);
  take(qp.A, checked.A);
  take(qp.q, checked.q);
  take(qp.l, checked.l);
  take(qp.u, checked.u);
  take(qp.lb, checked.lb);
  take(qp.ub, checked.ub);
  if (update.r) constant = sign * *update.r;
  if (!update.G && !update.h) return;
  turns.undo(G, h, cones);
  take(G, checked.G);
  take(h, checked.h);
  turn_cones();
}

}  // namespace saddle::internal
