#pragma once

#include <memory>

#include "core/context.hpp"
#include "core/partition.hpp"
#include "presolve/reductions/postsolve.hpp"

namespace saddle::internal::by_blocks {

/// Presolve of one member's own blocks, which leaves what is shared in place.
///
/// Presolve sees the blocks without the shared rows. The variables of those rows, and the shared
/// ones, are *pinned*: a cone's row and a curvature of zero keep it from removing them. What it
/// adds to a shared cost is summed over the team. A bound that it finds for a pinned variable comes
/// from this member's rows, and so stays a row of its own.
class SharePresolve final : public Transformation {
 public:
  /// All members make one together. The form outlives it.
  SharePresolve(const ConicForm& form, const Context& context);

  [[nodiscard]] const ConicForm& reduced() const { return reduced_; }
  [[nodiscard]] const Point& restore(const Point& point, Claim claim) override;

 private:
  void isolate_blocks();
  void take_presolved();
  void share_costs();

  const ConicForm& form_;
  const Partition& partition_;
  std::vector<int> pinned_;
  ConicForm blocks_;                     // what presolve sees
  std::unique_ptr<Postsolve> way_back_;  // null if this member's blocks stay as they are
  std::vector<int> pinned_places_;       // in the reduced form
  std::vector<int> bounded_places_;      // of the variables of its last rows
  Partition reduced_partition_;
  ConicForm reduced_;
  Point inner_;
  Point point_;
};

}  // namespace saddle::internal::by_blocks
