#pragma once

#include <string>
#include <vector>

#include "saddle/cone_program.hpp"

namespace saddle::internal {

/// A ConeProgram in the caller's own terms, with every part present and checked.
struct CheckedConeProgram {
  QuadraticProgram qp;  ///< in standard form
  SparseMatrix G;
  Vector h;
  std::vector<Cone> cones;
  std::vector<QuadraticConstraint>
      quadratic_constraints;  ///< each P is full; convexity is unchecked
};

[[nodiscard]] CheckedConeProgram standard_form(const ConeProgram& problem);

/// "quadratic constraint 3", or "quadratic constraint 'risk'" if it has a name.
[[nodiscard]] std::string describe(const QuadraticConstraint& constraint, Index index);

}  // namespace saddle::internal
