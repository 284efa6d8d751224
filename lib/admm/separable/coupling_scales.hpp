#pragma once

#include "core/separable/form.hpp"

namespace saddle::internal {

struct CouplingScales {
  Vector rows;
  Vector columns;
};

/// Scales M, a copy of the form's, to diag(rows)·M·diag(columns), and weighs the blocks to match.
///
/// Rows and columns are evened out wherever the function on them `acts_by_entry`. Each block as a
/// whole then gets singular values of about 1.
[[nodiscard]] CouplingScales scale_coupling(SeparableForm& form, SparseMatrix& M);

}  // namespace saddle::internal
