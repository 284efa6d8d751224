#pragma once

#include "admm/anderson.hpp"
#include "cones/projection.hpp"
#include "core/conic_form.hpp"
#include "kkt/kkt_system.hpp"

namespace saddle::internal::conic {

/// ADMM on the graph form of an equilibrated problem,
///
///     minimize ½xᵀPx + qᵀx  subject to  (x, Ax) = z,  z within its bounds and cones,
///
/// with a penalty ρᵢ for each entry of z. One half of a step is a solve with a cached KKT factor,
/// as in OSQP (Stellato et al., 2020), the other a projection. Bounds on x take no rows in that
/// system.
///
/// The state is the one vector s = √ρ·z + y/√ρ, which the projection splits into z and y. In these
/// coordinates a step is nonexpansive, as Anderson acceleration needs.
class Splitting {
 public:
  /// `program` outlives this.
  Splitting(const ConicForm& program, Context& context);

  /// The problem's P and A have changed in place. Its vectors are read at each `start`.
  void reload_matrices();

  /// Starts from a point. Factors only if the penalties or the matrices are new.
  void start(const Point& point, const Vector& penalties);

  /// Goes on from the iterate with other penalties.
  void change_penalties(const Vector& penalties);

  void step(bool accelerated);

  /// The iterate, as z and y with the variables' bounds first. It is never an extrapolation that
  /// has yet to be tried. z lies within the bounds and cones, and y is normal to them there.
  void split(Vector& z, Vector& y);

  /// The same iterate as a point.
  [[nodiscard]] const Point& point();

  /// Whether the arithmetic has failed, so that no further step means anything.
  [[nodiscard]] bool broken() const { return !state_.allFinite(); }
  [[nodiscard]] const FactorSummary& costs() const { return kkt_.summary(); }

 private:
  void begin(const Vector& penalties);
  void factor();
  void project(const Vector& state);
  void solve();

  const QuadraticProgram& problem_;
  Index cone_rows_;
  ConeProjection cones_;
  Context& context_;
  Index n_;
  Index m_;
  KktSystem kkt_;
  Vector factored_roots_;   // NaN while there is no factor
  int steps_to_probe_ = 0;  // until the accuracy of a bare solve is measured again
  bool refining_ = false;

  Anderson anderson_;
  int memory_;
  bool extrapolated_ = false;
  double relaxation_ = 1;
  double dual_step_ = 1;

  Vector roots_;  // √ρ
  Vector inverse_roots_;
  Vector right_side_;
  Vector solution_;
  Point point_;

  // In the state's coordinates.
  Vector lower_;
  Vector upper_;
  Vector state_;
  Vector image_;
  Vector relaxed_;  // the last solve's (x, Ax), over-relaxed
  Vector z_;
  Vector y_;
};

}  // namespace saddle::internal::conic
