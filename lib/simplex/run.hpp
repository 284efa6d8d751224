#pragma once

#include <random>

#include "optimality/monitor.hpp"
#include "simplex/tableau.hpp"

namespace saddle::internal::simplex {

enum class Outcome {
  optimal,  ///< for the costs and bounds as they have been shifted
  stuck,    ///< violations remain that no safe pivot removes, and that prove nothing
  ended,    ///< by a verdict, a limit, or the budget
};

/// By how much a bound, and the sign of a reduced cost, may be violated.
struct Tolerances {
  double primal = 0;
  double dual = 0;
};

/// What the primal and the dual method share while they work on one tableau.
class Run {
 public:
  /// With a `budget`, it ends after that much of the tableau's work, and sooner if it does not look
  /// like finishing.
  Run(Tableau& tableau, Monitor& monitor, const Context& context, double budget = infinity);

  /// Counts an iteration. Returns false at a limit.
  [[nodiscard]] bool proceed();

  /// Counts a candidate that fresh factors gave neither a safe pivot nor a certificate.
  void count_failure() { ++failures_; }

  /// Whether candidates have failed, or the basis has turned singular, too often to go on.
  [[nodiscard]] bool keeps_breaking() const;

  /// Counts a step that did or did not change the objective. Returns true after so many of the
  /// second kind in a row that the problem should be perturbed, as that ends any cycle.
  [[nodiscard]] bool stalls(bool gained);

  /// A random amount by which to perturb a number of this size.
  [[nodiscard]] double perturbation(double value, double tolerance);

  /// The tableau's `inverse_row`, with this sign, as a proof of infeasibility.
  bool offer_infeasibility(double sign);
  /// The tableau's point, and the ray along which the variable of its `column` moves.
  bool offer_ray(int variable, double direction);

  Tolerances tolerances;

 private:
  [[nodiscard]] bool passes_review();

  Tableau& tableau_;
  Monitor& monitor_;
  const Context& context_;
  double work_between_reviews_;
  double next_review_;
  int reviews_ = 0;
  double last_violations_ = infinity;
  int repairs_before_;
  int failures_ = 0;
  int idle_steps_ = 0;
  std::minstd_rand random_;
};

}  // namespace saddle::internal::simplex
