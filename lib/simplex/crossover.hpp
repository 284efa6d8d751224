// From an optimum anywhere on the optimal face to a basis (Megiddo, 1991; Bixby and Saltzman,
// 1994).
//
// The point is first made exactly complementary, which makes it optimal for slightly other costs
// and right-hand sides. The pushes keep it so, and simplex steps then remove the difference.
#pragma once

#include "core/context.hpp"
#include "simplex/tableau.hpp"

namespace saddle::internal::simplex {

/// Leaves the tableau at a basis near a point of its LP. A `guess`, unless it is empty, says which
/// variables are basic to begin with.
void cross_over(Tableau& tableau, const Point& point, const Vector& activities, const Basis& guess,
                const Context& context);

/// Among optimal vertices, moves from one whose huge values hide the others' digits towards one
/// without them.
void leave_remote_bounds(Tableau& tableau);

}  // namespace saddle::internal::simplex
