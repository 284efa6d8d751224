#include "optimality/separable/verifier.hpp"

#include <array>

namespace saddle::internal {
namespace {

// Beside a direction's largest entry, smaller ones are what is left of the method's transients.
constexpr double direction_noise = 1e-9;

// A proof is exact for a coupling whose entries differ from the caller's by this share at most. The
// functions do the moving, so their rounding is in it too.
constexpr double direction_precision = 1e-7;

}  // namespace

SeparableVerifier::SeparableVerifier(SeparableForm& form)
    : form_(form),
      blocks_(form.blocks),
      columns_(form.M),
      argument_(Vector::Zero(blocks_.stacked_size())),
      landed_(argument_),
      total_(form.M.rows()),
      terms_(form.M.rows()),
      findings_(std::max(blocks_.chunk_count(), Tiles::most)) {}

void SeparableVerifier::Findings::add_coupling(double amount, double terms) {
  primal.add(amount, {terms});
  largest_violation = std::max(largest_violation, amount);
}

void SeparableVerifier::Findings::add_to_proof(double term, double violation) {
  value += term;
  uncertainty += std::abs(term);
  largest_violation = std::max(largest_violation, std::isnan(violation) ? infinity : violation);
}

void SeparableVerifier::begin(Tolerance tolerance) {
  shared_ = {Violation(tolerance), Violation(tolerance)};
  std::ranges::fill(findings_, shared_);
}

SeparableVerifier::Findings SeparableVerifier::conclude() {
  std::array<double, 5> worst{};
  std::array<double, 5> sums{};
  const auto take = [&](const Findings& part, bool summed) {
    const std::array peaks{part.primal.relative, part.primal.excess, part.dual.relative,
                           part.dual.excess, part.largest_violation};
    const std::array terms{part.value, part.primal_gap, part.dual_gap, part.uncertainty,
                           part.terms};
    for (std::size_t k = 0; k < worst.size(); ++k) worst[k] = std::max(worst[k], peaks[k]);
    for (std::size_t k = 0; summed && k < sums.size(); ++k) sums[k] += terms[k];
  };
  for (const Findings& part : findings_) take(part, true);
  take(shared_, form_.team.leads());
  form_.team.max(worst);
  form_.team.sum(sums);

  Findings all;
  std::tie(all.primal.relative, all.primal.excess, all.dual.relative, all.dual.excess,
           all.largest_violation) = std::tuple_cat(worst);
  std::tie(all.value, all.primal_gap, all.dual_gap, all.uncertainty, all.terms) =
      std::tuple_cat(sums);
  all.primal.firm_excess = all.primal.excess;
  all.dual.firm_excess = all.dual.excess;
  return all;
}

Assessment SeparableVerifier::assess(Point& point, Tolerance tolerance) {
  if (!active_) return {};
  begin(tolerance);
  examine(point);
  const Findings all = conclude();

  // The two halves of the gap may not cancel each other.
  const ObjectiveError error(std::abs(all.primal_gap) + std::abs(all.dual_gap) + all.uncertainty);
  Assessment assessment(all.primal, all.dual, error, {all.value, all.terms}, tolerance);
  // Functions do not tell the size of their data, so a witness gets no credit for its terms.
  assessment.witness = assessment.feasible && all.largest_violation <= tolerance.allowed(1);
  return assessment;
}

bool SeparableVerifier::proof_holds() {
  const Findings all = conclude();
  if (all.value == -infinity) return true;  // a function that is finite nowhere
  return CertificateQuality{-all.value, all.uncertainty, all.largest_violation}.holds();
}

void SeparableVerifier::normalize(VectorView direction) {
  double largest = max_norm(direction);
  form_.team.max({&largest, 1});
  if (!(largest > 0)) return;
  direction = (direction.array().abs() < direction_noise * largest).select(0, direction / largest);
}

double SeparableVerifier::distance(ConstVectorView moved, ConstVectorView original,
                                   ConstVectorView terms) {
  const auto move = (moved - original).array().abs();
  const double rounded = rounding * max_norm(terms);
  const bool small = (move <= direction_precision * terms.array().abs() + rounded).all();
  return small ? move.maxCoeff() + rounded : infinity;
}

}  // namespace saddle::internal
