// Sharing problems, and split problems as their special case.
#include "optimality/separable/verifier.hpp"

namespace saddle::internal {
namespace {

class SharingVerifier final : public SeparableVerifier {
 public:
  explicit SharingVerifier(SeparableForm& form)
      : SeparableVerifier(form), slopes_(blocks_.stacked_size()), slope_terms_(slopes_.size()) {}

  [[nodiscard]] bool z_is_primal() const override { return true; }

  // A feasible x would have −yᵀAᵢxᵢ ≤ σᵢ(−Aᵢᵀy) and yᵀΣAᵢxᵢ ≤ σ(y), where the σ support the
  // domains. The left sides add up to 0, so a negative sum on the right rules it out.
  bool proves_infeasibility(Point& proof) override {
    begin();
    normalize(proof.y);
    form_.team.attempt([&] { shared_.add_to_proof(blocks_.g().f->domain_support(proof.y), 0); });
    find_slopes(proof.y);
    blocks_.for_each(blocks_.count(), [&](Block& block, Index chunk) {
      auto moved = block.of(landed_);
      moved = block.of(slopes_);
      const double support = block.f->domain_support(moved);
      const double move = distance(moved, block.of(slopes_), block.of(slope_terms_));
      findings_of(block, chunk).add_to_proof(support, move);
    });
    return proof_holds();
  }

  bool is_improving_ray(Point& ray) override {
    begin();
    form_.stack(ray, landed_);
    normalize(landed_.head(blocks_.own_size()));
    blocks_.for_each(blocks_.count(), [&](Block& block, Index chunk) {
      findings_of(block, chunk).add_to_proof(block.f->recession(block.of(landed_)), 0);
    });
    add_up_landed();
    form_.team.attempt([&] {
      auto d = blocks_.g().of(landed_);
      d = total_;
      const double slope = blocks_.g().f->recession(d);
      shared_.add_to_proof(slope, distance(d, total_, terms_));
    });
    SeparableForm::unstack(landed_, ray);
    return proof_holds();
  }

 private:
  // The subgradients that y claims: −Aᵢᵀy for each block, and y for g.
  void find_slopes(const Vector& y) {
    const Csc m(form_.M);
    for_each_entry(m.columns, [&](Index j, Findings& /*found*/) {
      slope_terms_[j] = 0;
      slopes_[j] = -m.dot(j, y.data(), slope_terms_[j]);
    });
    blocks_.g().of(slopes_) = y;
    blocks_.g().of(slope_terms_) = y.cwiseAbs();
  }

  void add_up_landed() {
    const auto x = landed_.head(blocks_.own_size());
    columns_.multiply(x, total_, threads());
    columns_.multiply_magnitudes(x, terms_, threads());
    form_.team.sum(span_of(total_), span_of(terms_));
  }

  void examine(Point& point) override {
    form_.stack(point, landed_);
    find_slopes(point.y);
    const auto land_on = [&](Block& block, Index chunk) { land(block, findings_of(block, chunk)); };
    // A function that is finite at one point has every subgradient there.
    blocks_.for_each(blocks_.count() + (form_.fixed_total ? 0 : 1), land_on);
    add_up_landed();
    SeparableForm::unstack(landed_, point);
    form_.team.attempt([&] { check_total(point.y); });
  }

  // Moves x to x̂, and checks that the subgradient there is the claimed one.
  void land(Block& block, Findings& found) {
    const auto claimed = block.of(slopes_);
    const auto terms = block.of(slope_terms_);
    auto v = block.of(argument_);
    auto x = block.of(landed_);
    for (Index k = 0; k < block.size; ++k) v[k] = x[k] + blocks_.step(block, k) * claimed[k];
    blocks_.prox(block, v, x);
    for (Index k = 0; k < block.size; ++k) {
      const double step = blocks_.step(block, k);
      const double subgradient = (v[k] - x[k]) / step;
      const double hidden = rounding * std::abs(v[k]) / step + block.error.residual;
      found.dual.add(std::abs(subgradient - claimed[k]) + hidden,
                     {std::max(std::abs(subgradient), terms[k])});
      found.primal.add(rounding * std::abs(v[k]), {std::abs(x[k])});
      found.terms += std::abs(subgradient * x[k]);
      found.dual_gap += (subgradient - claimed[k]) * x[k];
    }
    found.value += block.f->value(x);
    found.uncertainty += block.error.gap;
  }

  void check_total(const Vector& y) {
    const Block& g = blocks_.g();
    const auto z = g.of(landed_);
    for_each_entry(z.size(), [&](Index i, Findings& found) {
      found.add_coupling(std::abs(total_[i] - z[i]), std::max(terms_[i], std::abs(z[i])));
    });
    if (form_.fixed_total) shared_.value = g.f->value(z);
    // Where the total is outside the domain, by no more than the tolerance, z stands in for it.
    const double value_landed = shared_.value;
    if (const double value = g.f->value(total_); std::isfinite(value)) shared_.value = value;
    shared_.primal_gap = shared_.value - value_landed - y.dot(total_ - z);
  }

  Vector slopes_;
  Vector slope_terms_;
};

}  // namespace

std::unique_ptr<SeparableVerifier> make_sharing_verifier(SeparableForm& form) {
  return std::make_unique<SharingVerifier>(form);
}

}  // namespace saddle::internal
