#pragma once

#include "optimality/verifier.hpp"
#include "smooth/evaluator.hpp"

namespace saddle::internal {

/// Checks the KKT conditions of a nonlinear program by its own callbacks. The gap is the sum of all
/// the complementarity products, which for a convex problem bounds the error of the objective.
class NonlinearVerifier final : public Verifier {
 public:
  explicit NonlinearVerifier(Evaluator& evaluator);

  /// Takes the units of the checks from the start of a solve.
  void calibrate(const Vector& start);

  [[nodiscard]] Point origin() const override;
  [[nodiscard]] Assessment assess(Point& point, Tolerance tolerance) override;

  /// Only linear rows and bounds can take part in a proof.
  [[nodiscard]] bool proves_infeasibility(Point& proof) override;

 private:
  [[nodiscard]] Assessment conditions(Point& point, Tolerance tolerance);

  void raise_unit(double gradient);

  Evaluator& evaluator_;
  double unit_ = 1;    // of the objective
  double extent_ = 1;  // of x
  double least_objective_ = infinity;
  Vector row_terms_, row_norms_, shifted_, proximal_point_;
};

}  // namespace saddle::internal
