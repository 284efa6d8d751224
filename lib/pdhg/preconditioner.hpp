#pragma once

#include "core/context.hpp"
#include "linalg/equilibration.hpp"
#include "pdhg/matrices.hpp"

namespace saddle::internal::pdhg {

/// Diagonal weights, whose reciprocals are safe step sizes (Pock and Chambolle, ICCV, 2011). For
/// any positive units e of the variables and d of the multipliers, A has norm ≤ 1 once it is
/// divided on both sides by the roots of
///
///     columns = |A|ᵀd / e,      rows = |A|e / d.
///
/// PDHG's error bound is the weighted distance to a solution, Σ |aᵢⱼ|(dᵢΔxⱼ²/eⱼ + eⱼΔyᵢ²/dᵢ), which
/// is least at e = |Δx| and d = |Δy|. So the units follow how far each unknown has lately moved.
/// Those that rest at a bound then leave the step to those that do not.
class Preconditioner {
 public:
  /// Diagonal steps can stand in for a scaling, so one that is `deferred` gives the first units.
  /// All three outlive this.
  Preconditioner(const Matrices& matrices, const Scaling* deferred, const Context& context);

  /// Goes back to the first units.
  void reset();

  /// Takes in how far x and y have moved between two restarts.
  void follow(const Vector& x_travel, const Vector& y_travel);

  Vector columns, rows;
  Vector coupling;  ///< a diagonal matrix that is at least as large as the matrices' `coupling`

 private:
  void weigh();

  const Matrices& matrices_;
  const Scaling* deferred_;
  const Context& context_;
  Vector x_units_, y_units_;
};

}  // namespace saddle::internal::pdhg
