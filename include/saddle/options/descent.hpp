#pragma once

#include <cstdint>
#include <optional>

namespace saddle {

enum class LineSearch {
  automatic,     ///< `backtracking` for gradient descent, otherwise `strong_wolfe`
  backtracking,  ///< shortens the step until the decrease is sufficient (Armijo)
  strong_wolfe,  ///< also asks that the slope has flattened
  exact,         ///< finds a minimum along the line, to rounding error
};

struct DescentOptions {
  LineSearch line_search = LineSearch::automatic;

  /// The pairs that limited-memory BFGS keeps, here and wherever it stands in for a Hessian.
  int memory = 10;

  /// Whether the proximal gradient method uses Nesterov's momentum, with restarts.
  bool accelerate = true;

  /// The first step of the proximal and the stochastic gradient method. By default it is estimated.
  std::optional<double> step{};

  /// Of the stochastic gradient method. The same seed gives the same answer on every platform.
  int batch_size = 32;
  std::uint64_t seed = 0;

  /// Whether each batch is corrected by a full gradient taken once a pass (SVRG). Without it the
  /// step must decay, and only a rough answer is within reach.
  bool variance_reduction = true;
};

}  // namespace saddle
