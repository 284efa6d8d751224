#pragma once

#include <optional>

#include "core/context.hpp"

namespace saddle::internal {

struct Curvature {
  /// A variable at which P curves down by more than the rounding of its entries can explain.
  std::optional<Index> negative_at{};

  /// Where P is positive semidefinite only up to that rounding: a diagonal that makes up for it.
  /// Otherwise empty.
  Vector shift{};
};

/// P is full and symmetric. Its entries are taken to be rounded to six significant digits, or to
/// the last decimal place that they all stop at, whichever is coarser.
[[nodiscard]] Curvature curvature_of(const SparseMatrix& P, Context& context);

}  // namespace saddle::internal
