#include "core/cone_validation.hpp"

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
      if (n == 0) n = std::max(constraint.P.cols(), constraint.q.size());
    }
    part.q.setZero(n);
  }
  return part;
}

QuadraticConstraint checked_constraint(const QuadraticConstraint& given, Index index, Index n,
                                       Storage storage) {
  try {
    return {.P = checked_symmetric(given.P, n, storage, "P"),
            .q = checked_vector(given.q, n, "q"),
            .u = checked_bounds(Vector::Constant(1, given.u), 1, infinity, "u")[0],
            .name = given.name};
  } catch (const InputError& error) {
    refuse("in {}, {}", describe(given, index), error.what());
  }
}

}  // namespace

CheckedConeProgram standard_form(const ConeProgram& problem) {
  CheckedConeProgram checked;
  checked.qp = standard_form(quadratic_part(problem));
  const Index n = checked.qp.q.size(), rows = checked_cone_rows(problem);
  checked.G = checked_matrix(problem.G, rows, n, "G");
  checked.h = checked_vector(problem.h, rows, "h");
  checked.cones = problem.cones;
  for (Index k = 0; k < std::ssize(problem.quadratic_constraints); ++k) {
    checked.quadratic_constraints.push_back(
        checked_constraint(problem.quadratic_constraints[k], k, n, problem.P_storage));
  }
  return checked;
}

std::string describe(const QuadraticConstraint& constraint, Index index) {
  return constraint.name.empty() ? fmt::format("quadratic constraint {}", index)
                                 : fmt::format("quadratic constraint '{}'", constraint.name);
}

}  // namespace saddle::internal
