#pragma once

#include <vector>

#include "kkt/kkt_system.hpp"
#include "saddle/quadratic_program.hpp"

namespace saddle::internal {

/// The weights of a subproblem. Large penalties and a small proximal weight make it stiff: close to
/// the problem itself, and as hard.
struct Stiffness {
  double penalty = 1;           ///< ρ of an inequality
  double equality_penalty = 1;  ///< ρ of an equality
  double proximal_weight = 1;   ///< σ
};

/// The proximal augmented Lagrangian of a QP about a center (x̄, ȳ),
///
///     φ(x) = ½xᵀPx + qᵀx + ½σ‖x − x̄‖² + Σ ½ρᵢ dist²(cᵢᵀx + ȳᵢ/ρᵢ, [lᵢ, uᵢ]),
///
/// and the semismooth Newton method that minimizes it (Hermans, Themelis and Patrinos, QPALM). The
/// constraints cᵢ are the n variables, then the m rows, as in the KKT system.
///
/// φ is quadratic while the active set stays the same, and the active set shows only in the KKT
/// matrix's diagonal, so one analysis serves every step.
class ProximalSubproblem {
 public:
  struct Step {
    double length = 0;
    Index changes = 0;  ///< to the active set; with none, x is the minimum
    bool sound = true;  ///< false if the penalties are too stiff for the factor; x has not moved
  };

  /// `problem` is in standard form, and outlives this.
  ProximalSubproblem(const QuadraticProgram& problem, Context& context);

  /// Takes the problem's P and A again. Its vectors are read at each `recenter`.
  void reload_matrices();

  /// Moves the center, and x with it, to a point, which may be `point()`.
  void recenter(const Point& center, const Stiffness& stiffness);

  /// Takes as active the constraints whose multiplier at the center outweighs `weight` × slack.
  /// A `full_step` must follow.
  void guess_active_set(double weight);

  /// Moves to the minimum of φ along the Newton direction.
  Step damped_step();

  /// Moves to the minimum for the present active set, as a primal-dual active-set method does.
  Step full_step();

  /// x, with the multipliers that the next center would have.
  [[nodiscard]] const Point& point() const { return point_; }
  [[nodiscard]] const Point& center() const { return center_; }

  /// The errors of `point()`, each against the size of its terms.
  struct Errors {
    double primal = infinity;
    double dual = infinity;
    double gradient = infinity;  ///< the part of the dual error that minimizing φ removes
    double proximal = infinity;  ///< the part that the proximal term causes
  };

  /// Terms of the dual equations count as no smaller than `least_terms`.
  [[nodiscard]] Errors errors(double least_terms);
  [[nodiscard]] double objective() const { return objective_; }

  /// The modelled cost of all steps so far, in the units of FactorSummary.
  [[nodiscard]] double work() const { return work_; }

  /// That of one step with a new active set.
  [[nodiscard]] double step_cost() const;

 private:
  enum class Side : signed char { neither, lower, upper, both };

  /// Where φ's curvature along the direction changes, and by how much.
  struct Breakpoint {
    double length;
    double curvature;
  };

  [[nodiscard]] bool find_direction();
  [[nodiscard]] bool factor();
  [[nodiscard]] double exact_line_search();
  Step advance(double length);
  Index classify();
  void evaluate();

  const QuadraticProgram& problem_;
  Index n_;
  Index m_;
  KktSystem kkt_;
  Vector diagonal_;  // of the factor, without signs; NaN while there is none
  double work_ = 0;

  Point center_;
  double proximal_weight_ = 1;
  Vector penalties_;

  // The multiplier that each constraint would have at its lower and at its upper bound, such as
  // ȳ + ρ(cᵀx − u). Steps add to these. Recomputing them would magnify cᵀx's rounding error by ρ.
  Vector at_lower_;
  Vector at_upper_;
  std::vector<Side> sides_;

  Point point_;
  double objective_ = 0;
  Vector gradient_;  // ∇φ
  Vector gradient_terms_;

  Vector right_side_;
  Vector direction_;
  Vector rates_;  // of at_lower_ and at_upper_ along the direction; scratch between steps
  std::vector<Breakpoint> breakpoints_;
};

}  // namespace saddle::internal
