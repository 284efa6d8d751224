#pragma once

#include <optional>

#include "core/context.hpp"

namespace saddle::internal {

/// A variable at which the factorization of the full symmetric P meets negative curvature, or
/// nothing if P is positive semidefinite but for the rounding of its entries.
[[nodiscard]] std::optional<Index> negative_curvature(const SparseMatrix& P, Context& context);

}  // namespace saddle::internal
