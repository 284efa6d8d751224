#pragma once

#include "presolve/reducible_program.hpp"

namespace saddle::internal {

/// Merges each row that is a multiple of another into it.
void merge_duplicate_rows(ReducibleProgram& qp);

}  // namespace saddle::internal
