#pragma once

#include <cstdint>

#include "admm/separable/iteration.hpp"
#include "saddle/point.hpp"

namespace saddle::internal {

/// Chooses ρ so that the scaled multiplier moves as far as the primal iterate does.
///
/// The dual movement is the sum of the primal residuals, and the primal movement that of the dual
/// ones, so this is residual balancing (He, Yang and Wang 2000) averaged over a window and free of
/// units. Windows lengthen with each change, so changes are few.
class PenaltyRule {
 public:
  explicit PenaltyRule(double first);

  [[nodiscard]] bool due(std::int64_t iteration) const { return iteration >= next_review_; }

  /// The penalty for the next window. `verified` are the residuals of the last point checked.
  [[nodiscard]] double review(std::int64_t iteration, double penalty, const Movement& movement,
                              const Residuals& verified);

  /// With this penalty, every proximal step is all but a projection onto the function's domain.
  [[nodiscard]] double largest() const { return largest_; }

 private:
  double smallest_;
  double largest_;
  double window_;
  std::int64_t next_review_;
  double last_factor_ = 1;
};

}  // namespace saddle::internal
