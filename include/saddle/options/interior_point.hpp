#pragma once

#include <optional>

namespace saddle {

/// How the barrier parameter μ of a nonlinear program falls.
enum class BarrierUpdate {
  adaptive,  ///< at every iteration, for as long as that makes progress
  monotone,  ///< once each barrier problem is solved, so that the iterates trace the central path
};

struct InteriorPointOptions {
  /// The most centrality correctors in one iteration. By default, as many as the cost of a
  /// factorization over that of a solve repays.
  std::optional<int> max_correctors{};

  BarrierUpdate barrier_update = BarrierUpdate::adaptive;

  /// The first μ of a nonlinear program. By default 0.1, or less from a start with multipliers.
  std::optional<double> initial_barrier{};

  /// About so many steps of PDHG give an LP or QP its starting point; with 0 it is Mehrotra's. By
  /// default a large problem takes as many as they seem to repay.
  std::optional<int> start_steps{};
};

}  // namespace saddle
