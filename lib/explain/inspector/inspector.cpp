#include "explain/inspector/inspector.hpp"

#include "core/bounds.hpp"
#include "core/error.hpp"
#include "core/validation.hpp"
#include "explain/inspector/qualifications.hpp"
#include "kkt/convexity.hpp"
#include "saddle/ldlt.hpp"

namespace saddle::internal::inspector {

PointKind in_sense(PointKind kind_if_minimizing, Sense sense) {
  if (sense == Sense::minimize) return kind_if_minimizing;
  switch (kind_if_minimizing) {
    case PointKind::minimum:
      return PointKind::maximum;
    case PointKind::strict_minimum:
      return PointKind::strict_maximum;
    case PointKind::strict_maximum:
      return PointKind::strict_minimum;
    default:
      return kind_if_minimizing;
  }
}

Inspector::Inspector(Evaluator& evaluator, const QuadraticProgram* quadratic, Judge judge,
                     Sense sense, const Vector& x, Context& context)
    : model_(evaluator, x),
      quadratic_(quadratic),
      judge_(std::move(judge)),
      sense_(sense),
      context_(context) {
  found_.x = x;
  found_.objective = sense == Sense::maximize ? -model_.objective : model_.objective;
}

Inspection Inspector::inspect(const Point& point) {
  const Vector y = checked_vector(point.y, model_.rows(), "y");
  const Vector z = checked_vector(point.z, model_.x.size(), "z");
  const bool given = point.y.size() > 0 || (model_.rows() == 0 && point.z.size() > 0);
  Vector multipliers = given ? with_bound_multipliers(model_, y) : Vector(0 * model_.values);
  if (given && point.z.size() > 0) multipliers.tail(z.size()) = z;
  examine(multipliers);
  found_.feasible = verdict(assessment_.feasible);
  found_.multipliers_estimated = !given;
  report_multipliers();
  if (!given && !assessment_.optimal()) found_.kkt = Verdict::undecided;

  try {
    convex_ = quadratic_ != nullptr && !curvature_of(quadratic_->P, context_).negative_at;
    if (given) find_dual_value();
    // Wrong multipliers say nothing of x, so x is then judged by the best ones.
    bool search_finished = true;
    if (!given || (assessment_.feasible && !assessment_.optimal())) {
      search_finished = seek_multipliers();
    }
    if (!given) {
      report_multipliers();
      find_dual_value();
    }
    found_.licq = linear_independence(model_, active_, context_);
    classify(search_finished);
    found_.slater = slater_condition(model_, context_);
  } catch (const Interruption& interruption) {
    if (found_.message.empty()) {
      found_.message = interruption.message.empty() ? "The time limit ended the inspection."
                                                    : interruption.message;
    }
  }
  return found_;
}

void Inspector::examine(Vector multipliers) {
  const Tolerance tolerance = context_.tolerance();
  Point point{found_.x, multipliers.head(model_.rows()), multipliers.tail(model_.x.size())};
  assessment_ = judge_(point);
  multipliers << point.y, point.z;
  multipliers_ = std::move(multipliers);
  active_ = active_set(model_, multipliers_, tolerance);
}

// Returns whether a failure to find any shows that there are none.
bool Inspector::seek_multipliers() {
  const ActiveSet touching = active_set(model_, 0 * multipliers_, context_.tolerance());
  const EstimatedMultipliers nearest = estimate_multipliers(model_, touching, context_);
  examine(nearest.values);
  if (assessment_.optimal() || !assessment_.feasible) return true;

  const EstimatedMultipliers widest = least_gap_multipliers(model_, context_);
  examine(widest.values);
  if (assessment_.optimal()) return true;
  examine(nearest.values);
  return nearest.exact && widest.exact;
}

void Inspector::report_multipliers() {
  const Index m = model_.rows();
  found_.y = multipliers_.head(m);
  found_.z = multipliers_.tail(model_.x.size());
  found_.residuals = assessment_.residuals;
  found_.kkt = verdict(assessment_.optimal());
  found_.complementarity = largest_complementarity(model_, multipliers_);
  found_.active.clear();
  for (std::size_t a = 0; a < active_.constraints.size(); ++a) {
    const Index k = active_.constraints[a];
    found_.active.push_back({k < m ? ConstraintKind::row : ConstraintKind::variable,
                             k < m ? k : k - m, active_.sides[a], multipliers_[k]});
  }
}

// The dual function is the least value of the Lagrangian. With r its gradient at x, that is
// L(x) − ½rᵀP⁻¹r, and −∞ if r is out of P's range.
void Inspector::find_dual_value() {
  if (!convex_) return;
  double value = model_.objective;
  for (Index k = 0; k < multipliers_.size(); ++k) {
    const double at = k < model_.rows() ? model_.values[k] : model_.x[k - model_.rows()];
    value += multipliers_[k] * at - support(multipliers_[k], model_.lower[k], model_.upper[k]);
  }
  const Vector r = model_.stationarity(multipliers_);
  if (assessment_.residuals.dual <= context_.tolerance().allowed(1) / 2) {
    value -= r.dot(model_.x);  // as if q had the tiny change that makes r zero
  } else {
    context_.checkpoint();
    Ldlt factor({.signs = std::vector<int>(r.size(), 1), .threads = context_.threads()});
    factor.factor(quadratic_->P);
    const Vector step = factor.solve(r);
    constexpr double in_range = 1e-9;
    value -= factor.residual() <= in_range ? r.dot(step) / 2 : infinity;
  }
  found_.dual_value = sense_ == Sense::maximize ? -value : value;
  found_.duality_gap = model_.objective - value;
}

void Inspector::conclude(PointKind kind_if_minimizing, std::string message) {
  found_.kind = in_sense(kind_if_minimizing, sense_);
  found_.message = std::move(message);
}

void Inspector::classify(bool search_finished) {
  // Linear constraints need no qualification.
  const bool qualified = found_.licq == Verdict::holds || active_.constraints.empty() ||
                         !model_.is_nonlinear(active_.constraints.front());
  if (!assessment_.feasible) {
    conclude(PointKind::infeasible, "The point violates a constraint.");
  } else if (assessment_.optimal()) {
    classify_kkt_point(qualified);
    if (found_.kkt == Verdict::fails) {
      found_.message += " The multipliers that were given are wrong, but right ones exist.";
    }
  } else if (!search_finished) {
    conclude(PointKind::undecided, "No multipliers were found, and the search did not finish.");
  } else if (assessment_.residuals.dual <= context_.tolerance().allowed(1) / 2) {
    conclude(PointKind::undecided,
             "The point is stationary, but not near enough to its active constraints to close "
             "the duality gap.");
  } else if (qualified) {
    conclude(PointKind::not_stationary,
             "No multipliers make the point stationary, so a feasible direction improves it.");
  } else {
    conclude(PointKind::undecided,
             "No multipliers make the point stationary. It may be optimal even so, since no "
             "constraint qualification was shown.");
  }
}

void Inspector::classify_kkt_point(bool qualified) {
  if (convex_) {
    conclude(PointKind::minimum, "A KKT point of a convex problem is a global optimum.");
    found_.second_order_necessary = Verdict::holds;
  }
  const SecondOrder curvature =
      second_order(model_, active_, multipliers_, quadratic_ != nullptr, context_);
  found_.strict_complementarity = curvature.strict_complementarity;
  found_.second_order_sufficient = curvature.sufficient;
  if (convex_) {
    if (curvature.sufficient != Verdict::holds) return;
    return conclude(PointKind::strict_minimum,
                    "The point is the only optimum of a convex problem.");
  }

  found_.second_order_necessary = curvature.necessary;
  found_.direction = curvature.direction;
  if (curvature.sufficient == Verdict::holds) {
    conclude(PointKind::strict_minimum, "The second-order sufficient conditions hold.");
  } else if (curvature.necessary != Verdict::fails) {
    conclude(PointKind::undecided, "It is a KKT point, and curvature does not settle what kind.");
  } else if (curvature.strict_maximum) {
    conclude(PointKind::strict_maximum,
             "It is a KKT point of the wrong kind: every feasible move improves the objective.");
  } else if (!qualified) {
    conclude(PointKind::undecided,
             "The curvature is wrong for these multipliers, but there may be others.");
  } else {
    conclude(PointKind::saddle,
             "It is a KKT point and no optimum: a feasible curve improves the objective.");
  }
}

}  // namespace saddle::internal::inspector
