#include "optimality/separable/verifier.hpp"

namespace saddle::internal {
namespace {

class ConsensusVerifier final : public SeparableVerifier {
 public:
  explicit ConsensusVerifier(SeparableForm& form)
      : SeparableVerifier(form), copies_(blocks_.own_size()) {}

  // A feasible x would have −yᵢᵀx ≤ σᵢ(−yᵢ) and zᵀx ≤ σ(z), where the σ support the domains.
  // With z = Σ yᵢ the left sides add up to 0, so a negative sum on the right rules it out.
  bool proves_infeasibility(Point& proof) override {
    begin();
    normalize(proof.y);
    blocks_.for_each(blocks_.count(), [&](Block& block, Index chunk) {
      auto y = block.of(proof.y);
      y = -y;
      findings_of(block, chunk).add_to_proof(block.f->domain_support(y), 0);
      y = -y;
    });
    add_up_multipliers(proof.y);
    form_.team.attempt([&] {
      proof.z = total_;
      const double support = blocks_.g().f->domain_support(proof.z);
      shared_.add_to_proof(support, distance(proof.z, total_, terms_));
    });
    return proof_holds();
  }

  bool is_improving_ray(Point& ray) override {
    begin();
    normalize(ray.x);
    form_.team.attempt([&] { shared_.add_to_proof(blocks_.g().f->recession(ray.x), 0); });
    multiply_transposed(form_.M, ray.x, copies_, threads());
    blocks_.for_each(blocks_.count(), [&](Block& block, Index chunk) {
      auto d = block.of(landed_);
      d = block.of(copies_);
      const double slope = block.f->recession(d);
      findings_of(block, chunk)
          .add_to_proof(slope, distance(d, block.of(copies_), block.of(copies_)));
    });
    return proof_holds();
  }

 private:
  void add_up_multipliers(const Vector& y) {
    columns_.multiply(y, total_, threads());
    columns_.multiply_magnitudes(y, terms_, threads());
    form_.team.sum(span_of(total_), span_of(terms_));
  }

  void examine(Point& point) override {
    add_up_multipliers(point.y);
    form_.team.attempt([&] { land_on_g(point); });
    multiply_transposed(form_.M, point.x, copies_, threads());
    blocks_.for_each(blocks_.count(), [&](Block& block, Index chunk) {
      land_on_block(block, block.of(point.y), findings_of(block, chunk));
    });
    add_up_multipliers(point.y);
    check_stationarity(point);
  }

  // Makes z ∈ ∂g(x) exact.
  void land_on_g(Point& point) {
    Block& g = blocks_.g();
    if (g.f.absent()) {
      point.z.setZero();
      return;
    }
    auto v = g.of(argument_);
    for (Index j = 0; j < g.size; ++j) v[j] = point.x[j] + blocks_.step(g, j) * total_[j];
    blocks_.prox(g, v, point.x);
    for (Index j = 0; j < g.size; ++j) point.z[j] = (v[j] - point.x[j]) / blocks_.step(g, j);
    shared_.value = g.f->value(point.x);
    shared_.uncertainty = g.error.gap;
  }

  // Makes −y ∈ ∂f(x̂) exact, and checks that x̂ is x.
  void land_on_block(Block& block, VectorView y, Findings& found) {
    const double step = blocks_.step(block);
    const auto x = block.of(copies_);
    auto v = block.of(argument_);
    auto landed = block.of(landed_);
    v = x - step * y;
    blocks_.prox(block, v, landed);
    for (Index k = 0; k < block.size; ++k) {
      y[k] = (landed[k] - v[k]) / step;
      found.add_coupling(std::abs(landed[k] - x[k]) + rounding * std::abs(v[k]),
                         std::max(std::abs(landed[k]), std::abs(x[k])));
      found.primal_gap -= y[k] * (landed[k] - x[k]);
      found.terms += std::abs(y[k] * x[k]);
    }
    // Where x is outside the domain, by no more than the tolerance, x̂ stands in for it.
    const double value_landed = block.f->value(landed);
    const double value_at_x = block.f->value(x);
    const double value = std::isfinite(value_at_x) ? value_at_x : value_landed;
    found.value += value;
    found.primal_gap += value - value_landed;
    found.uncertainty += block.error.gap;
    // From here on, `argument_` holds how far each multiplier may be from a true subgradient.
    v = (rounding / step * v.cwiseAbs()).array() + block.error.residual;
  }

  void check_stationarity(const Point& point) {
    const Block& g = blocks_.g();
    auto doubt = g.of(landed_);
    columns_.multiply(argument_.head(blocks_.own_size()), doubt, threads());
    form_.team.sum(span_of(doubt));
    const bool leads = form_.team.leads();
    for_each_entry(point.x.size(), [&](Index j, Findings& found) {
      const double residual = total_[j] - point.z[j];
      const double hidden = doubt[j] + g.error.residual;
      found.dual.add(std::abs(residual) + hidden, {std::max(terms_[j], std::abs(point.z[j]))});
      if (leads) found.dual_gap += residual * point.x[j];
    });
  }

  Vector copies_;
};

}  // namespace

std::unique_ptr<SeparableVerifier> make_consensus_verifier(SeparableForm& form) {
  return std::make_unique<ConsensusVerifier>(form);
}

}  // namespace saddle::internal
