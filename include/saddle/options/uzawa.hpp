#pragma once

#include <optional>

namespace saddle {

struct UzawaOptions {
  /// The step of the multipliers. By default it is taken from the bound 2α/‖C‖², where α is the
  /// modulus of strong convexity of the objective and C is the matrix of the constraints.
  std::optional<double> step{};

  /// α, if it is known. Otherwise it is estimated.
  std::optional<double> strong_convexity{};
};

}  // namespace saddle
