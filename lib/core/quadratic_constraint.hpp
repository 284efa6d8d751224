// Inside the library a quadratic constraint is *compact*: it lists its variables, in increasing
// order, and its P and q are of those alone.
#pragma once

#include <string>

#include "saddle/cone_program.hpp"

namespace saddle::internal {

/// The caller's constraint number `index` on n variables, checked, compact, and with a full P.
[[nodiscard]] QuadraticConstraint checked_constraint(const QuadraticConstraint& given, Index index,
                                                     Index n, Storage storage);

/// A compact constraint as one on all n variables.
[[nodiscard]] QuadraticConstraint widened(const QuadraticConstraint& compact, Index n);

/// Calls visit(j, (Px)ⱼ, the magnitude of its terms, qⱼ) for each variable of a compact constraint.
template <class Visit>
void for_each_slope(const QuadraticConstraint& compact, const Vector& x, const Visit& visit) {
  for (Index k = 0; k < compact.q.size(); ++k) {
    double curvature = 0, terms = 0;
    for (SparseMatrix::InnerIterator it(compact.P, k); it; ++it) {
      const double term = it.value() * x[compact.variables[it.row()]];
      curvature += term;
      terms += std::abs(term);
    }
    visit(compact.variables[k], curvature, terms, compact.q[k]);
  }
}

/// "quadratic constraint 3", or "quadratic constraint 'risk'" if it has a name.
[[nodiscard]] std::string describe(const QuadraticConstraint& constraint, Index index);

}  // namespace saddle::internal
