#pragma once

#include "optimality/verifier.hpp"
#include "saddle/quadratic_program.hpp"

namespace saddle::internal {

/// A multiplier without the part that leans on a bound which is not there.
[[nodiscard]] inline double supported(double multiplier, double lower, double upper) {
  return std::isinf(multiplier > 0 ? upper : lower) ? 0 : multiplier;
}

/// The most that multiplier × value can be between the bounds, for a supported multiplier.
[[nodiscard]] inline double support(double multiplier, double lower, double upper) {
  return multiplier == 0 ? 0 : multiplier * (multiplier > 0 ? upper : lower);
}

/// A ray sees a finite bound as a bound at zero.
[[nodiscard]] inline double receded(double bound) { return std::isinf(bound) ? bound : 0; }

/// What the constraints beyond a QP's add to its conditions: cones, quadratic constraints.
struct FurtherTerms {
  Vector gradient;     ///< their part of ∇L, such as −Gᵀw
  Vector magnitude;    ///< the size of its terms, such as |G|ᵀ|w|
  double support = 0;  ///< what they take from the dual objective, such as hᵀw
  double support_magnitude = 0;
};

/// The parts of an Assessment, to which a larger problem adds its own violations.
struct Conditions {
  double objective;
  Violation primal;
  Violation dual;
  Violation gap;
};

/// How well a proof holds. A larger problem adds its own violations.
struct ProofQuality {
  double violation = 0;
  double margin = 0;
  double margin_terms = 0;  ///< a margin within the rounding error of these is no margin

  [[nodiscard]] bool holds() const;
};

/// Checks claims about a QuadraticProgram in standard form, which must outlive it.
class QuadraticVerifier final : public Verifier {
 public:
  explicit QuadraticVerifier(const QuadraticProgram& problem);

  [[nodiscard]] Point origin() const override;
  [[nodiscard]] Assessment assess(Point& point, Tolerance tolerance) override;
  [[nodiscard]] bool proves_infeasibility(Point& proof) override;
  [[nodiscard]] bool is_improving_ray(Point& ray) override;

  /// The same three checks, open to further constraints. They tidy x, y and z, but do not rescale.
  [[nodiscard]] Conditions conditions(Point& point, Tolerance tolerance,
                                      const FurtherTerms* further = nullptr);
  [[nodiscard]] ProofQuality farkas_quality(Point& proof, const FurtherTerms* further = nullptr);
  [[nodiscard]] ProofQuality ray_quality(Point& ray);

 private:
  bool drop_noise_from_proof(Vector& y) const;
  bool drop_noise_from_ray(Vector& x);

  const QuadraticProgram& problem_;
  Vector activity_;
  Vector activity_terms_;
};

}  // namespace saddle::internal
