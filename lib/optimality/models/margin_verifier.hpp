#pragma once

#include "optimality/verifier.hpp"

namespace saddle::internal::svm {

/// Samples in two classes, given by their features or by their inner products.
struct Classes {
  const SparseMatrix& X;  ///< compressed; a row times the weights is that sample's score
  Vector signs;           ///< ±1
  bool kernel;            ///< whether X holds inner products, so that weights combine samples

  /// The weights of the normal vector Σ αᵢ·signᵢ·sampleᵢ.
  [[nodiscard]] Vector combine(const Vector& alpha) const;

  [[nodiscard]] double squared_length(const Vector& weights) const;
};

/// Checks a hyperplane by geometry. Any normal vector that separates the classes bounds the best
/// margin from below, and any two points of their convex hulls bound it from above.
///
/// x holds the weights and the intercept, and y a multiplier for each sample. Only their directions
/// matter: the check gives them their best scale, and places the intercept.
class MarginVerifier final : public Verifier {
 public:
  explicit MarginVerifier(const Classes& classes) : classes_(classes) {}

  [[nodiscard]] Point origin() const override;
  [[nodiscard]] Assessment assess(Point& point, Tolerance tolerance) override;

  /// Whether the two points of the hulls are one, to `certificate_tolerance` of each feature's
  /// range.
  [[nodiscard]] bool proves_infeasibility(Point& proof) override;

 private:
  /// Makes multipliers sum to 1 over each class. False if a class has none.
  [[nodiscard]] bool make_convex(Vector& alpha) const;

  const Classes& classes_;
};

}  // namespace saddle::internal::svm
