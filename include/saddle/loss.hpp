// The losses of linear models.
#pragma once

#include <string_view>

#include "saddle/function.hpp"
#include "saddle/types.hpp"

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

struct LossOptions {
  double weight = 1;
  bool intercept = false;  ///< whether x has one more entry, its last, which adds to every score
  double huber_threshold = 1;
};

namespace functions {

/// weight·Σ loss(aᵢᵀx, labelsᵢ) over the rows aᵢ of A, as a block of a separable problem. Each
/// proximal step starts from the last, by Newton's method or dual coordinate ascent.
[[nodiscard]] Function loss(Loss kind, const SparseMatrix& A, const Vector& labels,
                            const LossOptions& options = {});

}  // namespace functions
}  // namespace saddle
