// Checks claims about separable problems, knowing each function only by its own oracles.
//
// Whatever v and the step, x̂ = prox(v) and s = (v − x̂)/step satisfy s ∈ ∂f(x̂). So one proximal step
// from the claimed point gives each function a pair that needs no further trust, and what is left
// to check is linear: the coupling equations on the x̂, and stationarity on the s. Fenchel's
// equality f*(s) = sᵀx̂ − f(x̂) then gives the duality gap with no conjugate to evaluate.
#pragma once

#include <memory>
#include <vector>

#include "core/separable/form.hpp"
#include "linalg/column_sum.hpp"
#include "optimality/verifier.hpp"

namespace saddle::internal {

class SeparableVerifier : public Verifier {
 public:
  explicit SeparableVerifier(SeparableForm& form);

  [[nodiscard]] Point origin() const final { return form_.origin(); }
  [[nodiscard]] Assessment assess(Point& point, Tolerance tolerance) final;

  /// A check runs the functions and talks to the team, which is only safe during a solve. At other
  /// times every point fails.
  void set_active(bool active) { active_ = active; }

 protected:
  /// What one chunk of blocks found. Each has its own cache line.
  struct alignas(cache_line) Findings {
    Violation primal{};
    Violation dual{};
    double largest_violation = 0;  // of a coupling equation, or of a proof
    double value = 0;              // the objective, or a proof's supports or slopes
    double primal_gap = 0;         // the objective less the Lagrangian
    double dual_gap = 0;           // the Lagrangian less the dual objective
    double uncertainty = 0;        // that inexact steps admit to, or the terms of `value`
    double terms = 0;              // Σ |subgradient × x|: how much of the objective varies with x

    void add_coupling(double amount, double terms);
    void add_to_proof(double term, double violation);
  };

  /// Clears the findings, and later folds them over the chunks and the team.
  void begin(Tolerance tolerance = {});
  [[nodiscard]] Findings conclude();

  /// Calls body(index, findings) on each index below `count`, in parallel.
  template <class Body>
  void for_each_entry(Index count, const Body& body) {
    constexpr Index grain = 4096;
    const Tiles tiles(count, grain);
    parallel_for(threads(), tiles.count, [&](Index t) {
      for (Index i = tiles.begin(t), end = tiles.begin(t + 1); i < end; ++i) body(i, findings_[t]);
    });
  }

  /// Where a block's findings go. Those of g, which all members hold, are summed once.
  [[nodiscard]] Findings& findings_of(const Block& block, Index chunk) {
    return &block == &blocks_.g() ? shared_ : findings_[chunk];
  }

  /// Whether the supports or slopes of a proof add up to a margin that outweighs its violation.
  [[nodiscard]] bool proof_holds();

  /// Scales a direction to a largest entry of 1 over the team, and drops its noise.
  void normalize(VectorView direction);

  /// How far a function moved a direction whose entries have terms of the given sizes. A small move
  /// may only reflect small data, so it is infinite unless each entry kept most of its digits.
  [[nodiscard]] static double distance(ConstVectorView moved, ConstVectorView original,
                                       ConstVectorView terms);

  [[nodiscard]] int threads() const { return blocks_.threads(); }

  /// What rounding can hide of a difference, relative to its terms.
  static constexpr double rounding = 2 * std::numeric_limits<double>::epsilon();

  SeparableForm& form_;
  Blocks& blocks_;
  ColumnSum columns_;
  Vector argument_, landed_;  // stacked, g included
  Vector total_, terms_;      // in g's space
  Findings shared_;

 private:
  /// Tidies the point, and fills in the findings.
  virtual void examine(Point& point) = 0;

  std::vector<Findings> findings_;
  bool active_ = false;
};

[[nodiscard]] std::unique_ptr<SeparableVerifier> make_consensus_verifier(SeparableForm& form);
[[nodiscard]] std::unique_ptr<SeparableVerifier> make_sharing_verifier(SeparableForm& form);

}  // namespace saddle::internal
