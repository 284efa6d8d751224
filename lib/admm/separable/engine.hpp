#pragma once

#include <memory>
#include <optional>

#include "admm/separable/iteration.hpp"
#include "admm/separable/penalty.hpp"
#include "optimality/monitor.hpp"

namespace saddle::internal {

/// ADMM for split, consensus and sharing problems, on one process or a team of them.
///
/// Every branch below rests on numbers that the team has reduced, so members stay in step. What
/// one member alone knows (its clock, its callback) reaches the others through `Team::attempt`.
class SeparableAdmm {
 public:
  SeparableAdmm(SeparableForm& form, Context& context);

  /// `start` is null, or has every part at full size.
  void run(const Point* start, Monitor& monitor);

  void add_statistics(Statistics& total) const;

 private:
  void prepare(bool warm);
  void iterate(Monitor& monitor, bool adapt);
  [[nodiscard]] bool proceed(Monitor& monitor);
  [[nodiscard]] bool check_due(std::int64_t iteration, const Monitor& monitor) const;
  [[nodiscard]] bool check(std::int64_t iteration, Monitor& monitor);
  [[nodiscard]] bool offer_proof(Monitor& monitor, double imbalance);
  void explain_breakdown(Monitor& monitor);

  SeparableForm& form_;
  Context& context_;
  std::unique_ptr<Coupling> coupling_;
  std::optional<AdmmIteration> iteration_;
  AdmmOptions built_for_;
  bool has_callback_ = false;  // on any member

  Point point_;
  Point checked_;    // the point at the last check
  Point direction_;  // from there to this one
  Movement movement_;

  std::int64_t checked_at_ = 0;
  double residual_at_check_ = infinity;
  std::int64_t drifting_since_ = 0;
  double residual_at_drift_ = infinity;
};

}  // namespace saddle::internal
