#pragma once

#include "explain/inspector/local_model.hpp"

namespace saddle::internal::inspector {

/// What curvature shows at a KKT point of a minimization.
struct SecondOrder {
  Verdict strict_complementarity = Verdict::undecided;
  Verdict necessary = Verdict::undecided;
  Verdict sufficient = Verdict::undecided;
  Vector direction;  ///< where the necessary condition fails

  bool strict_maximum = false;  ///< shown to be one
};

/// `quadratic` says that the Hessian is the same everywhere.
[[nodiscard]] SecondOrder second_order(const LocalModel& model, const ActiveSet& active,
                                       const Vector& multipliers, bool quadratic,
                                       const Context& context);

}  // namespace saddle::internal::inspector
