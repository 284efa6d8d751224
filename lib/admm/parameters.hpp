#pragma once

#include "saddle/options/admm.hpp"

namespace saddle::internal {

/// The over-relaxation α that the options ask for, or leave to Saddle.
[[nodiscard]] inline double relaxation_of(const AdmmOptions& options) {
  // Eckstein (1994) found 1.5 to 1.8 best. A longer dual step already does the same job.
  constexpr double usual_relaxation = 1.6;
  return options.relaxation.value_or(options.dual_step == 1 ? usual_relaxation : 1);
}

}  // namespace saddle::internal
