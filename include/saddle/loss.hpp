// The losses of linear models.
#pragma once

#include <string_view>

namespace saddle {

/// The price of the score s for a sample with label y. The last two classify, with y = ±1.
enum class Loss {
  squared,   ///< ½(s − y)²
  huber,     ///< ½(s − y)² within the threshold δ of y, and δ|s − y| − ½δ² beyond it
  logistic,  ///< log(1 + exp(−ys))
  hinge,     ///< max(0, 1 − ys)
};

/// The enumerator's own name: "logistic".
[[nodiscard]] std::string_view to_string(Loss loss);

/// The inverse of `to_string`. An unknown name throws InputError, which lists the known ones.
[[nodiscard]] Loss parse_loss(std::string_view name);

}  // namespace saddle
