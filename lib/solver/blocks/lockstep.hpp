#pragma once

#include <stop_token>

#include "core/context.hpp"
#include "core/separable/team.hpp"

namespace saddle::internal::by_blocks {

/// A team that keeps code in step which was written for one process.
///
/// Each reduction opens with a meeting, a message of one number. As all meetings look alike, a
/// member that fails anywhere can come to the next one, where all throw. A meeting also spreads
/// each member's time limit and stop request, which the solve sees only from then on.
class Lockstep final : public Team {
 public:
  /// The team outlives it. Refuses malformed options, on all members.
  Lockstep(Team& team, const Options& options);

  /// For the solve: the same, with limits that all members reach at once.
  [[nodiscard]] Options options();

  /// Whether it was some member's time limit that cancelled the solve.
  [[nodiscard]] bool timed_out() const { return timed_out_; }

  void gather(std::span<const std::byte> own, std::span<std::byte> all) override;

 private:
  void reduce(Reduction kind, std::span<double> values, std::span<double> more) override;
  void announce_failure() override;
  void meet();

  Team& team_;
  Context own_;             // with this member's limits
  bool dismissed_ = false;  // by this member's callback
  bool timed_out_ = false;
  std::stop_source stop_;
  std::exception_ptr known_to_all_;
};

}  // namespace saddle::internal::by_blocks
