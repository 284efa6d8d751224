// The KKT inspector: what can be said of a point, whoever computed it.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "saddle/constraint.hpp"
#include "saddle/point.hpp"

namespace saddle {

struct QuadraticProgram;
struct ConeProgram;
struct NonlinearProgram;

/// `holds` and `fails` have both been shown, to the tolerances.
enum class Verdict { undecided, holds, fails };

/// What a point is to the objective as written, locally, among the feasible points.
enum class PointKind {
  undecided,
  infeasible,
  not_stationary,  ///< a feasible direction improves the objective to first order
  minimum,         ///< perhaps one of many
  strict_minimum,
  maximum,
  strict_maximum,
  saddle,  ///< a KKT point, from which a feasible curve improves the objective
};

/// The enumerator's own name: "strict_minimum".
[[nodiscard]] std::string_view to_string(Verdict verdict);
[[nodiscard]] std::string_view to_string(PointKind kind);

struct ActiveConstraint {
  ConstraintKind kind = ConstraintKind::row;
  Index index = 0;  ///< of the row, or of the variable
  BoundSide side = BoundSide::both;
  double multiplier = 0;
};

struct InspectOptions {
  /// Each condition must hold to abs_tol + rel_tol × the size of its own terms. A constraint that
  /// is this close to a bound is active.
  double abs_tol = 1e-6;
  double rel_tol = 1e-6;

  double time_limit = infinity;  ///< seconds; what has not been begun by then stays undecided
  int threads = 0;               ///< 0 is OpenMP's default
};

/// Its Point is the one inspected, with the multipliers that were used.
struct Inspection : Point {
  PointKind kind = PointKind::undecided;
  std::string message{};  ///< why, in a sentence or two
  double objective = 0;
  Residuals residuals{};
  bool multipliers_estimated = false;  ///< since none were given

  Verdict feasible = Verdict::undecided;
  Verdict kkt = Verdict::undecided;  ///< of x and these multipliers together
  std::vector<ActiveConstraint> active{};

  /// The largest product of a multiplier and its constraint's slack, and whether every active
  /// inequality has a multiplier other than zero.
  double complementarity = 0;
  Verdict strict_complementarity = Verdict::undecided;

  /// For a convex QuadraticProgram: the dual function at these multipliers, which bounds the
  /// optimum and may be infinite, and how far the objective is on the right side of it.
  std::optional<double> dual_value{};
  std::optional<double> duality_gap{};

  /// Whether the gradients of the active constraints are linearly independent.
  Verdict licq = Verdict::undecided;

  /// Whether the equalities are linear, and some point meets them and every inequality strictly.
  Verdict slater = Verdict::undecided;

  /// At a KKT point: whether the Lagrangian's Hessian is nonnegative, and positive, on the critical
  /// cone. For a maximization they are the conditions for minimizing −f.
  Verdict second_order_necessary = Verdict::undecided;
  Verdict second_order_sufficient = Verdict::undecided;

  /// Where the necessary condition fails: a critical direction of negative curvature.
  Vector direction{};
};

/// Needs `point.x`; multipliers are estimated where they are omitted. Throws InputError for a
/// malformed problem or point.
[[nodiscard]] Inspection inspect(const QuadraticProgram& problem, const Point& point,
                                 const InspectOptions& options = {});
[[nodiscard]] Inspection inspect(const NonlinearProgram& problem, const Point& point,
                                 const InspectOptions& options = {});

/// Finds the residuals and what follows from them. Multipliers are not estimated.
[[nodiscard]] Inspection inspect(const ConeProgram& problem, const Point& point,
                                 const InspectOptions& options = {});

/// Whether the multipliers are a Farkas proof, by the check behind Status::infeasible.
[[nodiscard]] bool proves_infeasibility(const QuadraticProgram& problem, const Point& proof);
[[nodiscard]] bool proves_infeasibility(const ConeProgram& problem, const Point& proof);

/// Whether the objective improves without limit along `ray` from every feasible point, by the check
/// behind Status::unbounded.
[[nodiscard]] bool is_improving_ray(const QuadraticProgram& problem, const Vector& ray);
[[nodiscard]] bool is_improving_ray(const ConeProgram& problem, const Vector& ray);

}  // namespace saddle
