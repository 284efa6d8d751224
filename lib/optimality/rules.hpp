// What counts as optimal, infeasible or unbounded: the rules that every verifier shares.
// docs/statuses.md gives them as formulas.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/context.hpp"
#include "saddle/point.hpp"

namespace saddle::internal {

inline constexpr double machine_epsilon = std::numeric_limits<double>::epsilon();

/// What an equation's violation is measured against.
///
/// Iterates that grow meet any relative test in the end. So terms that dwarf the data earn no
/// tolerance beyond the data's own, but for what rounding must do to them.
struct Yardstick {
  static constexpr double dwarfing = 1e3;
  static constexpr double near_rounding = 1e-13;

  double terms = 0;  ///< the sum of the magnitudes of the equation's terms
  double data =
      infinity;     ///< what the problem's data alone would make of them, where that is known
  double unit = 1;  ///< of the absolute tolerance; less than 1 where the data is
  double firm_unit = unit;  ///< less still, where one small cost could hide below the tolerance
  double most_rounding = infinity;  ///< beyond this, rounding leaves the equation no meaning

  [[nodiscard]] bool dwarfs() const { return terms > dwarfing * data; }
  [[nodiscard]] double credited() const { return dwarfs() ? data : terms; }

  /// What a firm claim may be off by, and what a doubtful one may.
  [[nodiscard]] double firm(Tolerance tolerance) const {
    return tolerance.absolute * firm_unit + tolerance.relative * credited();
  }
  [[nodiscard]] double allowed(Tolerance tolerance) const {
    const double rounded = std::min(near_rounding, tolerance.relative) * terms;
    return tolerance.absolute * unit + tolerance.relative * credited() +
           (dwarfs() ? std::min(rounded, most_rounding) : 0);
  }

  /// What a violation is divided by in a report. With equal tolerances, it is allowed that share.
  [[nodiscard]] double scale(Tolerance tolerance) const {
    return dwarfs() ? 2 * allowed(tolerance) / tolerance.allowed(1) : unit + terms;
  }

  /// What rounding may hide of the violation, where that can matter.
  [[nodiscard]] double hidden() const { return dwarfs() ? machine_epsilon * terms : 0; }
};

/// The worst of many violations, each over what it is allowed. NaN is the worst of all.
class Violation {
 public:
  explicit Violation(Tolerance tolerance = {}) : tolerance_(tolerance) {}

  /// A negative amount is room to spare.
  void add(double amount, const Yardstick& size) {
    amount += size.hidden();
    if (!(amount < infinity && size.terms < infinity)) [[unlikely]] {
      relative = excess = firm_excess = infinity;
    } else if (amount > 0) {
      const double allowed = size.allowed(tolerance_), firm = size.firm(tolerance_);
      if (amount > excess * allowed) excess = amount / allowed;
      if (amount > firm_excess * firm) firm_excess = amount / firm;
      const double scale = size.scale(tolerance_);
      if (amount > relative * scale) relative = amount / scale;
    }
  }

  /// For a violation that is already divided by what it is allowed, with terms of about this size.
  void add_excess(double over_allowed, double over_firm, double terms) {
    relative = std::max(relative, over_allowed * tolerance_.allowed(terms) / (1 + terms));
    excess = std::max(excess, over_allowed);
    firm_excess = std::max({firm_excess, over_firm, excess});
  }

  /// Takes in those of another part of the problem.
  void merge(const Violation& other) {
    relative = std::max(relative, other.relative);
    excess = std::max(excess, other.excess);
    firm_excess = std::max(firm_excess, other.firm_excess);
  }

  double relative = 0;     ///< as Residuals reports it
  double excess = 0;       ///< at most 1 passes,
  double firm_excess = 0;  ///< but unless this does too, the claim is first tried as a certificate

 private:
  Tolerance tolerance_;
};

/// An estimate of the objective's error, from each slack and each residual times its multiplier or
/// its variable. These products add up to the duality gap, in which they can cancel far from the
/// optimum. So each kind must also be small on its own.
class ObjectiveError {
 public:
  /// Where a bound on the error is known outright.
  explicit ObjectiveError(double bound = 0) { slack_.add(bound); }

  /// For a row, or a variable, between these bounds.
  void add_row(double multiplier, double value, double lower, double upper, double terms) {
    const double term = product(multiplier, (multiplier > 0 ? upper : lower) - value, terms);
    (lower == upper ? equality_ : term < 0 ? violation_ : slack_).add(term);
  }

  /// For a cone: wᵀs once s has been moved into it, and what that move costs.
  void add_cone(double slack, double violation, double terms) {
    slack_.add(product(1, slack, terms));
    violation_.add(-product(1, violation, terms));
  }

  /// For an entry of the Lagrangian's gradient.
  void add_column(double variable, double residual, double terms) {
    stationarity_.add(product(variable, residual, terms));
  }

  /// Takes in that of another part of the problem.
  void merge(const ObjectiveError& other);

  [[nodiscard]] double estimate() const;

  /// What rounding may add to it. Within the rounding of its own terms, a residual counts only
  /// here.
  [[nodiscard]] double hidden() const { return hidden_; }

 private:
  struct Sum {
    void add(double term) {
      value += term;
      magnitudes += std::abs(term);
    }
    double value = 0;
    double magnitudes = 0;
  };

  double product(double weight, double residual, double terms) {
    if (weight == 0) return 0;
    const double rounding = machine_epsilon * terms;
    hidden_ += std::abs(weight) * rounding;
    return weight * std::copysign(std::max(std::abs(residual) - 4 * rounding, 0.0), residual);
  }

  Sum slack_, violation_, equality_, stationarity_;
  double hidden_ = 0;
};

/// What that error is measured against.
struct ObjectiveSize {
  double value = 0;     ///< without the constant, where that is known
  double terms = 0;     ///< of the part that varies with x
  double unit = 1;      ///< of the absolute tolerance: the size of the costs, if that is below 1
  double constant = 0;  ///< it changes no verdict
};

struct Assessment {
  Assessment() = default;
  Assessment(const Violation& primal, const Violation& dual, const ObjectiveError& error,
             const ObjectiveSize& size, Tolerance tolerance);

  [[nodiscard]] bool optimal() const { return excess <= 1; }

  /// Optimal beats feasible, which beats the rest. Feasible points compete by their objectives.
  [[nodiscard]] bool beats(const Assessment& other) const;

  double objective = std::numeric_limits<double>::quiet_NaN();  ///< of the minimization
  Residuals residuals;
  double excess = infinity;
  double primal_excess = infinity;
  bool feasible = false;
  bool witness = false;   ///< so firmly feasible that, with a ray, it proves unboundedness
  bool doubtful = false;  ///< if it is optimal, then only by the size of its own terms

  /// A method goes on, while it gains, until these too are at most 1. They leave no doubt, and give
  /// correct digits to an objective that is tiny, or that its constant cancels.
  Residuals aims;
  double aimed_error = 0;  ///< in the objective
  [[nodiscard]] double aim() const { return std::max({aims.primal, aims.dual, aims.gap}); }

 private:
  double objective_tolerance_ = 0;
};

/// A certificate's violation may be this much of its margin. It then rules out every point, primal
/// or dual, with a 1-norm below the inverse.
inline constexpr double certificate_tolerance = 1e-8;

/// A small violation alone proves nothing: it may come from small data, and only mean that the
/// solutions are large. So each equation must also cancel to this share of its own terms.
inline constexpr double certificate_cancellation = 1e-9;

/// How well a Farkas certificate or a ray holds, once it has been moved into its cone.
struct CertificateQuality {
  void add_to_margin(double term) {
    margin += term;
    margin_terms += std::abs(term);
  }

  /// Takes in one equation. Returns whether it cancels.
  bool add_equation(double amount, double terms);

  /// Whether it might hold once the equations that do not cancel are rid of their noise.
  [[nodiscard]] bool is_promising() const;
  [[nodiscard]] bool holds() const;

  double margin = 0;
  double margin_terms = 0;
  double violation = 0;
  double backward_error = 0;  ///< it is exact for entries that differ from the data by this share
};

}  // namespace saddle::internal
