// The searches for reductions. Each finds some, and has the ReducibleProgram carry them out.
//
// They follow Andersen and Andersen (Math. Prog. 71, 1995), and Achterberg, Bixby, Gu, Rothberg and
// Weninger (INFORMS J. Comput. 32, 2020). No bound is ever tightened: that would move multipliers
// onto bounds that the caller does not have, and cuts into the interior.
#pragma once

#include "presolve/reductions/reducible_program.hpp"

namespace saddle::internal {

/// Empty, singleton, redundant and forcing rows.
void reduce_row(ReducibleProgram& qp, int i);

/// Fixed, dominated and slack variables, and those that an equality can be solved for while adding
/// at most `most_fill` entries.
void reduce_column(ReducibleProgram& qp, int j, int most_fill);

/// Removes the farther of two bounds, where one row implies it.
void drop_implied_bounds(ReducibleProgram& qp);

/// Merges each row that is a multiple of another into it.
void merge_parallel_rows(ReducibleProgram& qp);

/// The same for columns; where their costs are not in that proportion, fixes the dominated one.
void merge_parallel_columns(ReducibleProgram& qp);

/// Propagates the bounds of x through the rows, and drops the rows that can then never be violated.
void propagate_primal_bounds(ReducibleProgram& qp);

/// Propagates the signs of y through the columns. A variable whose reduced cost then has one sign
/// goes to its bound, and a row whose multiplier cannot be zero becomes an equality.
void propagate_dual_bounds(ReducibleProgram& qp);

/// Adds multiples of equalities to other rows, where that cancels entries.
void sparsify(ReducibleProgram& qp);

}  // namespace saddle::internal
