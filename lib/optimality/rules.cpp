#include "optimality/rules.hpp"

namespace saddle::internal {
namespace {

// Residuals of one kind cancel in the objective too, but beyond this factor it is likely chance.
constexpr double most_cancellation = 20;

// An objective that is this many times the terms that vary with x is mostly a constant.
constexpr double hidden_constant = 10;

// The share of the objective that rounding may hide, in a firm claim and in a doubtful one.
constexpr double firmly_hidden = 1e-6;
constexpr double doubtfully_hidden = 1e-4;

// The aim follows a small objective down to this share of the squared absolute tolerance, and one
// that its constant cancels down to this share of its size. The margins spare ordinary problems.
constexpr double least_aimed_unit = 1e-2;
constexpr double least_aimed_size = 1e-5;
constexpr double small_objective_margin = 10;
constexpr double cancellation_margin = 5;

// A loose tolerance says how near the optimum will do, not how thin a contradiction may be.
constexpr double witness_tolerance = 1e-7;

// A feasible point gives a certificate a margin of its violation times the point's size. So the
// margin must be so large that the terms of any such point would dwarf the data.
constexpr double margin_over_error = Yardstick::dwarfing;
constexpr double margin_rounding = 8 * machine_epsilon;

}  // namespace

void ObjectiveError::merge(const ObjectiveError& other) {
  for (const auto kind : {&ObjectiveError::slack_, &ObjectiveError::violation_,
                          &ObjectiveError::equality_, &ObjectiveError::stationarity_}) {
    (this->*kind).value += (other.*kind).value;
    (this->*kind).magnitudes += (other.*kind).magnitudes;
  }
  hidden_ += other.hidden_;
}

double ObjectiveError::estimate() const {
  double gap = 0, largest = 0;
  for (const Sum& sum : {slack_, violation_, equality_, stationarity_}) {
    gap += sum.value;
    largest = std::max({largest, std::abs(sum.value), sum.magnitudes / most_cancellation});
  }
  return std::max(std::abs(gap), largest);
}

Assessment::Assessment(const Violation& primal, const Violation& dual, const ObjectiveError& error,
                       const ObjectiveSize& size, Tolerance tolerance)
    : objective(size.value), primal_excess(primal.excess), feasible(primal.excess <= 1) {
  const double value = std::min(std::abs(size.value), hidden_constant * size.terms);
  objective_tolerance_ = tolerance.absolute * size.unit + tolerance.relative * value;
  const double scale = size.unit + value;
  const double bound =
      std::isfinite(size.value + error.estimate() + error.hidden()) ? error.estimate() : infinity;
  const auto over = [](double amount, double allowed) {
    return amount == 0 || amount == infinity ? amount : amount / allowed;
  };
  const auto unresolved = [&](double share) {
    const double ratio = error.hidden() / std::max(objective_tolerance_, share * scale);
    return ratio > 1 ? ratio : 0;
  };
  const double gap = std::max(over(bound, objective_tolerance_), unresolved(doubtfully_hidden));
  const double firm_gap = std::max(gap, unresolved(firmly_hidden));

  // As a duality gap is, it is reported against the larger of the two objectives.
  const double reported_scale = bound < infinity && size.value < 0 ? scale + bound : scale;
  residuals = {
      primal.relative, dual.relative,
      over(bound + (unresolved(doubtfully_hidden) > 1 ? error.hidden() : 0), reported_scale)};
  excess = std::max({primal.excess, dual.excess, gap});
  doubtful = std::max({primal.firm_excess, dual.firm_excess, firm_gap}) > 1;
  witness = primal.firm_excess * std::max(1.0, tolerance.allowed(1) / 2 / witness_tolerance) <= 1;

  const double seen = small_objective_margin * std::max(size.terms, std::abs(size.value));
  const double least_unit = std::min(least_aimed_unit * tolerance.absolute, 1.0) * size.unit;
  const double aimed_unit = seen > 0 ? std::clamp(seen, least_unit, size.unit) : size.unit;
  const double reported = cancellation_margin * std::abs(size.value + size.constant);
  aimed_error = tolerance.absolute * aimed_unit +
                tolerance.relative * std::clamp(reported, least_aimed_size * value, value);
  aims = {primal.firm_excess, dual.firm_excess, std::max(firm_gap, over(bound, aimed_error))};
}

bool Assessment::beats(const Assessment& other) const {
  if (optimal() != other.optimal()) return optimal();
  if (optimal()) return doubtful == other.doubtful ? aim() < other.aim() : other.doubtful;
  if (feasible != other.feasible) return feasible;
  if (!feasible) return primal_excess < other.primal_excess;
  const bool tied = !(std::abs(objective - other.objective) > objective_tolerance_);
  return tied ? excess < other.excess : objective < other.objective;
}

bool CertificateQuality::add_equation(double amount, double terms) {
  if (amount == 0) return true;
  if (std::isnan(amount)) amount = infinity;
  violation = std::max(violation, amount);
  backward_error = std::max(backward_error, amount / terms);
  return amount <= certificate_cancellation * terms;
}

bool CertificateQuality::is_promising() const {
  return std::isfinite(margin) && margin > margin_rounding * margin_terms &&
         violation <= certificate_tolerance * margin;
}

bool CertificateQuality::holds() const {
  return is_promising() && backward_error <= certificate_cancellation &&
         margin > margin_over_error * backward_error * margin_terms;
}

}  // namespace saddle::internal
