#pragma once

#include "explain/inspector/first_order.hpp"
#include "explain/inspector/second_order.hpp"
#include "optimality/rules.hpp"

namespace saddle::internal::inspector {

/// Assesses a point by the very check that stands behind Status::optimal, tidying its multipliers.
using Judge = std::function<Assessment(Point&)>;

/// Inspects one point of a quadratic or a nonlinear program.
class Inspector {
 public:
  /// `quadratic` is the same problem in standard form, if it is one. All must outlive this.
  Inspector(Evaluator& evaluator, const QuadraticProgram* quadratic, Judge judge, Sense sense,
            const Vector& x, Context& context);

  [[nodiscard]] Inspection inspect(const Point& point);

 private:
  void examine(Vector multipliers);
  [[nodiscard]] bool seek_multipliers();
  void report_multipliers();
  void find_dual_value();
  void classify(bool search_finished);
  void classify_kkt_point(bool qualified);
  void conclude(PointKind kind_if_minimizing, std::string message);

  LocalModel model_;
  const QuadraticProgram* quadratic_;
  Judge judge_;
  Sense sense_;
  Context& context_;
  bool convex_ = false;

  Vector multipliers_;  // those last examined, and what goes with them
  ActiveSet active_;
  Assessment assessment_;
  Inspection found_;
};

/// A minimum of −f is a maximum of f.
[[nodiscard]] PointKind in_sense(PointKind kind_if_minimizing, Sense sense);

}  // namespace saddle::internal::inspector
