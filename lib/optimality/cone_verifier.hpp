#pragma once

#include "core/cone_validation.hpp"
#include "optimality/cone_shortfall.hpp"
#include "optimality/quadratic_verifier.hpp"

namespace saddle::internal {

/// Checks claims about a cone program, which must outlive it, as must the context.
///
/// Where there are quadratic constraints, a Farkas proof also has an x: the point at which their
/// tangents already contradict the other constraints.
class ConeVerifier final : public Verifier {
 public:
  ConeVerifier(const CheckedConeProgram& problem, const Context& context);

  [[nodiscard]] Point origin() const override;
  [[nodiscard]] Assessment assess(Point& point, Tolerance tolerance) override;
  [[nodiscard]] bool proves_infeasibility(Point& proof) override;
  [[nodiscard]] bool is_improving_ray(Point& ray) override;

 private:
  void tidy_multipliers(Point& point) const;
  void gather_terms(const Point& point, Violation* primal);
  void add_violations(const Vector& values, const Vector& terms, bool dual, Tolerance tolerance,
                      Violation& violation);
  [[nodiscard]] bool recedes(const Vector& values, bool dual, const ProofQuality& quality);

  const CheckedConeProgram& problem_;
  const Context& context_;
  QuadraticVerifier quadratic_;
  ConeShortfall shortfall_;
  FurtherTerms further_;
  Vector slack_;
  Vector slack_terms_;
  Vector activity_;
  Vector row_sizes_;
};

}  // namespace saddle::internal
