#pragma once

#include "optimality/rules.hpp"

namespace saddle::internal {

/// Checks claims on the caller's own data, knowing nothing of how they were reached.
///
/// A check may first tidy the point: move x onto its bounds, move multipliers into their cones,
/// normalize a certificate. What it checks is then exactly what the caller gets. None allocates.
class Verifier {
 public:
  virtual ~Verifier() = default;

  /// A point of the right sizes, all zero.
  [[nodiscard]] virtual Point origin() const = 0;

  /// Whether z holds variables, and so belongs in a ray, in place of multipliers.
  [[nodiscard]] virtual bool z_is_primal() const { return false; }

  /// What an assessed objective lacks of the caller's.
  [[nodiscard]] virtual double constant() const { return 0; }

  /// Where validation has rearranged rows: from the caller's multipliers, and back to them.
  virtual void adopt(Point& /*point*/) const {}
  virtual void present(Point& /*point*/) const {}

  [[nodiscard]] virtual Assessment assess(Point& point, Tolerance tolerance) = 0;
  [[nodiscard]] virtual bool proves_infeasibility(Point& /*certificate*/) { return false; }
  [[nodiscard]] virtual bool is_improving_ray(Point& /*ray*/) { return false; }
};

}  // namespace saddle::internal
