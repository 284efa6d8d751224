#pragma once

#include "saddle/point.hpp"

namespace saddle::internal {

/// What a point is offered as.
enum class Claim {
  solution,       ///< variables and multipliers
  infeasibility,  ///< multipliers that form a Farkas proof; x means nothing
  ray,            ///< x is an improving direction; the multipliers mean nothing
};

/// A restatement of a problem: scaled, presolved, or cast in another form.
class Transformation {
 public:
  virtual ~Transformation() = default;

  /// Maps a claim about the restated problem back. The result may live in the Transformation, until
  /// the next call. Parts that the claim gives no meaning may be empty, on either side.
  [[nodiscard]] virtual const Point& restore(const Point& point, Claim claim) = 0;
};

}  // namespace saddle::internal
