// A cone is lopsided where its heads differ greatly in size, as those of x² ≤ 10¹² do. Each kind
// has scalings that map it onto itself, and one of them makes the heads equal.
#pragma once

#include <optional>

#include "core/conic_form.hpp"
#include "linalg/equilibration.hpp"

namespace saddle::internal {

/// A Scaling that maps each cone onto itself.
///
/// The exponential cone allows (x, y, z) → (x − a·y, y, z/eᵃ), which needs a shear: before the rows
/// are scaled, `amount` times the next row is taken from `row`.
struct ScaleFactors : Scaling {
  struct Shear {
    Index row;
    double amount;
  };
  std::vector<Shear> shears{};
};

[[nodiscard]] ScaleFactors unit_factors(const ConicForm& form);

/// Evens out the cones that their constant rows show to be lopsided, if there are any.
[[nodiscard]] std::optional<ScaleFactors> cone_shapes_of(const ConicForm& form);

/// Evens out each cone as an iterate shows it to be, or gives nothing if `current` already does.
[[nodiscard]] std::optional<ScaleFactors> cone_shapes_at(const ConicForm& form,
                                                         const Point& iterate,
                                                         const ScaleFactors& current);

}  // namespace saddle::internal
