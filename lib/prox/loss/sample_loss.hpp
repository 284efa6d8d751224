#pragma once

#include <algorithm>
#include <cmath>

#include "prox/scalar.hpp"
#include "saddle/loss.hpp"
#include "saddle/types.hpp"

namespace saddle::internal::loss {

[[nodiscard]] inline bool classifies(Loss kind) {
  return kind == Loss::logistic || kind == Loss::hinge;
}

/// A function of one variable near a point.
struct Expansion {
  double value = 0;
  double slope = 0;
  double curvature = 0;
};

/// The loss ℓ(s) of one sample with score s and label y. Its dual variable α is a slope of ℓ.
struct SampleLoss {
  Loss kind = Loss::squared;
  double threshold = 1;  ///< Huber's δ

  [[nodiscard]] Expansion expand(double s, double y) const {
    switch (kind) {
      case Loss::logistic: {
        const double margin = y * s;
        const double odds = std::exp(-std::abs(margin));
        const double likelier = 1 / (1 + odds);
        return {std::log1p(odds) + std::max(-margin, 0.0),
                -y * (margin > 0 ? odds * likelier : likelier), odds * likelier * likelier};
      }
      case Loss::hinge:
        return y * s < 1 ? Expansion{1 - y * s, -y, 0} : Expansion{};
      default: {
        const double slope = nearest_slope(s - y, y);
        return {slope * (s - y - 0.5 * slope), slope, slope == s - y ? 1.0 : 0.0};
      }
    }
  }

  [[nodiscard]] double value(double s, double y) const { return expand(s, y).value; }

  /// The projection onto the slopes that ℓ can have: an interval that holds 0.
  [[nodiscard]] double nearest_slope(double alpha, double y) const {
    if (kind == Loss::squared) return alpha;
    if (kind == Loss::huber) return std::clamp(alpha, -threshold, threshold);
    return -y * std::clamp(-y * alpha, 0.0, 1.0);
  }

  /// ℓ*(α), for α in that interval.
  [[nodiscard]] double conjugate(double alpha, double y) const {
    if (kind == Loss::hinge) return alpha * y;
    if (kind != Loss::logistic) return alpha * (0.5 * alpha + y);
    const double p = -y * alpha;
    return p > 0 && p < 1 ? p * std::log(p) + (1 - p) * std::log1p(-p) : 0;
  }

  /// ℓ(s) + ℓ*(α) − αs, which is 0 where α is a slope at s, and positive elsewhere.
  [[nodiscard]] double fenchel_gap(double s, double y, double alpha) const {
    if (classifies(kind)) return value(s, y) + conjugate(alpha, y) - alpha * s;
    // Written in the residual, so that large labels do not cancel.
    const double slope = nearest_slope(s - y, y);
    return (slope - alpha) * (s - y - 0.5 * (slope + alpha));
  }

  /// The α that maximizes αs − ℓ*(α) − ½q(α − anchor)², for q > 0. It is a step of dual coordinate
  /// ascent, a multiplier update, and, as s − qα with the anchor at 0, the proximal operator of qℓ.
  [[nodiscard]] double dual_step(double s, double y, double anchor, double q) const {
    switch (kind) {
      case Loss::logistic:
        return -y * scalar::sigmoid(-scalar::prox_logistic(y * (s + q * anchor), q));
      case Loss::hinge:
        return nearest_slope(anchor + (s - y) / q, y);
      default:
        return nearest_slope((s - y + q * anchor) / (1 + q), y);
    }
  }
};

/// Refuses a threshold that is not positive, and a classifier's label other than ±1.
void validate_labels(const SampleLoss& loss, ConstVectorView labels);

}  // namespace saddle::internal::loss
