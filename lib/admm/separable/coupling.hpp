#pragma once

#include <memory>

#include "core/separable/form.hpp"

namespace saddle::internal {

/// What ties the blocks together, as the G of  minimize F(x) + G(z)  subject to  x = z.
///
/// F is the sum of the first `block_count` blocks. The engine's vectors stack their arguments, each
/// times the square root of its block's weight. The proximal operator of G needs only a short
/// linear `summary` of the other members' parts, which is all that the team exchanges.
class Coupling {
 public:
  virtual ~Coupling() = default;

  [[nodiscard]] virtual Index block_count() const = 0;
  [[nodiscard]] virtual Index summary_size() const = 0;

  /// This member's share of the summary of s.
  virtual void summarize(ConstVectorView s, VectorView summary) = 0;

  /// z = the proximal point of G at s, given the team's summary, to about `accuracy` in each entry.
  virtual void prox(ConstVectorView s, ConstVectorView summary, VectorView z, double accuracy) = 0;

  /// The point of the last `prox`, in the caller's terms.
  virtual void read(ConstVectorView s, ConstVectorView z, Point& point) = 0;

  /// The s that stands for a point at the current penalty.
  virtual void write(const Point& point, VectorView s) = 0;

  virtual void prepare(const BlockSettings& /*settings*/) {}
  virtual void add_statistics(Statistics& /*total*/) const {}
};

/// Each also sets the weights of the blocks.
[[nodiscard]] std::unique_ptr<Coupling> make_consensus_coupling(SeparableForm& form);
[[nodiscard]] std::unique_ptr<Coupling> make_projection_coupling(SeparableForm& form);

/// For Aᵢ = I, or in a split problem for multiples of I; null otherwise.
[[nodiscard]] std::unique_ptr<Coupling> make_direct_coupling(SeparableForm& form);

}  // namespace saddle::internal
